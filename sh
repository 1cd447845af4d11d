Close one switch when a trace ends, and keep nothing alive in a survey

HotSpot never compiles a method that was running when its class was
retransformed. So classes keep their probes, a later trace retransforms only
those whose plan differs, and a class with a loop that a thread stays in is
left alone. With probes=off or later, a trace begins with no class changed.

The survey holds objects and classes weakly. Probes and the recorder
allocate nothing in a full heap. A missing internal of the JDK is named.
