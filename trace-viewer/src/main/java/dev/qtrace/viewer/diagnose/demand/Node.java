package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ELEMENT;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_LOCK;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ROOM;
import static dev.qtrace.viewer.facts.Resource.Type.CPU;
import static dev.qtrace.viewer.facts.Resource.Type.INITIALIZER;
import static dev.qtrace.viewer.facts.Resource.Type.PERMITS;

import dev.qtrace.viewer.facts.Count;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;

/** A resource, and what is needed from it. A full queue and an empty one are two nodes, with different providers. */
public record Node(Resource resource, Need need) {
    /** {@code room in "orders"}. */
    public String words() {
        String name = resource.quoted();
        return switch (need) {
            case ROOM -> "room in " + name;
            case LOCK ->
                resource.isQueue() ? "the lock of " + name : resource.is(INITIALIZER) ? "a class's initializer" : name;
            case LEASE ->
                resource.is(CPU) ? "a carrier" : (resource.is(PERMITS) ? "a permit of " : "a free resource of ") + name;
            case WORK -> "an element from " + name;
            case RESULT, SIGNAL, TIME, RUN -> name;
        };
    }

    /** The count that has the time waited here, if the resource is counted. */
    public Count waitingTime() {
        return need == Need.ROOM ? NANOS_FOR_ROOM : need == Need.LOCK ? NANOS_FOR_LOCK : NANOS_FOR_ELEMENT;
    }
}
