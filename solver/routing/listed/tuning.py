import os
def T(name, value):
    return type(value)(float(os.environ.get(name, value)))
TRACE = T("TRACE", 0)
