"""The API's routes, with one router for each resource."""
