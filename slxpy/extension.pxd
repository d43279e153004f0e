from slxpy.kernel.conditions cimport Signal
from slxpy.kernel.entities cimport Entity
from slxpy.kernel.processes cimport Process
from slxpy.kernel.pucks cimport Claim, Line, Puck, flag
from slxpy.kernel.scheduler cimport Scheduler
from slxpy.kernel.stackless cimport Stackless
from slxpy.stats.levels cimport Level
from slxpy.streams.sources cimport LehmerSource
