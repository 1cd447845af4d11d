package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.probe.state.QueueClasses;
import java.util.Collection;
import java.util.concurrent.Semaphore;

/** Tells whether a traced queue that nobody has touched is worth a record. */
final class QueueContents {
    private QueueContents() {}

    /** A semaphore's permits are no work, and what is in a ring shows only once the recorder reads its sequences. */
    static boolean holdsWork(Object queue) {
        QueueClass type = QueueClasses.traced(queue.getClass());
        if (type == null || queue instanceof Semaphore) {
            return false;
        }
        if (type.family.depth == Family.Depth.SEQUENCES) {
            return true;
        }
        // As for the depth: only the lock-free code of a class that we know, never a subclass's.
        if (type.family.depth == Family.Depth.COUNTS_AND_SIZE && type.name.equals(type.familyClass)) {
            return queue instanceof Collection && !((Collection<?>) queue).isEmpty();
        }
        return type.depth(queue) > 0;
    }
}
