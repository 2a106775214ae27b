# Tests of the transport library and its commands.
