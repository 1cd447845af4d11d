package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.record.jvm.Frames;
import java.util.Collection;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** What a traced queue that nobody has touched tells of itself. */
final class QueueContents {
    private QueueContents() {}

    /** A semaphore's permits are no work, and what is in a ring, a channel or a broker shows only once the recorder reads it. */
    static boolean holdsWork(Object queue) {
        QueueClass type = QueueClasses.traced(queue.getClass());
        if (type == null || queue instanceof Semaphore) {
            return false;
        }
        if (type.family.depth == Family.Depth.SEQUENCES || !type.family.library.isEmpty()) {
            return true;
        }
        // As for the depth: only the lock-free code of a class that we know, never a subclass's.
        if (type.family.depth == Family.Depth.COUNTS_AND_SIZE && type.name.equals(type.familyClass)) {
            return queue instanceof Collection && !((Collection<?>) queue).isEmpty();
        }
        return type.depth(queue) > 0;
    }

    /** It holds work when all is well. */
    static boolean isSchedule(Object queue) {
        QueueClass type = QueueClasses.traced(queue.getClass());
        return type != null && type.family.order == Family.Order.DELAY;
    }

    /** The package of a known library's queue, whose other classes are wrappers around it; else null. */
    static @Nullable String libraryOf(Object queue) {
        QueueClass type = QueueClasses.traced(queue.getClass());
        return type == null || type.family.depth == Family.Depth.COUNTS || Frames.isInJdk(type.familyClass)
                ? null
                : type.familyClass.substring(0, type.familyClass.lastIndexOf('.') + 1);
    }
}
