"""A day on one straight street, whose figures can be worked out in the head."""

SITES = """site,x,y,value,weight
Depot,0,0,0,0
Ash,10,0,50,4
Elm,20,0,50,4
Oak,-10,0,50,4
Tip,30,0,0,0
"""
NUMBERS = "--capacity 5 --max-speed 20 --rent 6"
DAY = f"{NUMBERS} --start-time 07:00 --stop-time 15min --unload-at Tip --unload-time 30min --trips 2"
# On the last day Ash alone overflows, and on the one before it Oak.
LOADS = "day,Ash,Elm,Oak\n" + "".join(f"day {day},4,4,4\n" for day in range(8)) + "eve,4,4,6\nfair,6,4,4\n"
PLAN = {
    "tours": [
        {"vehicle": "vehicle 1", "trips": [{"stops": [2], "items": [1]}, {"stops": [3], "items": [2]}]},
        {"vehicle": "vehicle 2", "trips": [{"stops": [4], "items": [3]}]},
    ]
}
