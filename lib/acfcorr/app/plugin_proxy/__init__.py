"""The ways of app/proxy.py to reach the user. In: results. Out: something seen in Gwyddion."""
