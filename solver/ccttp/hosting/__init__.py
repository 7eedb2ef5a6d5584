"""What a program that hosts the library needs beyond the public names of `ccttp`.

The hosts are the API, the worker, the store and the commands. They import `ccttp` and the modules here, and
no other part of the library; import-linter checks that. This package is not public: `ccttp` does not export
it, and any release may change it together with its hosts.

    messages     errors and untrusted text, as one line for a user
    files        reading a user's files, with an account of how they were read
    specs        checking a spec before it is queued, and the algorithms that it may name
    storage      instances, scenario tables and traces, as a service stores them
    solutions    figures for drawing a solution, its route's formats, and why items are left out
    experiments  an experiment's grid of jobs, and its folder
    reports      comparing and exporting an experiment's runs; only this module imports SciPy

A host never sees a problem or a plan. Work that needs either belongs in a function here.
"""
