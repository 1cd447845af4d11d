package dev.qtrace.agent.record.survey;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.record.blockers.Stay;
import dev.qtrace.agent.record.blockers.Stays;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.plain.PlainQueues;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Subject;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** Chooses the queues and blockers that a survey is asked about. */
final class Questions {
    private static final long LASTING = 250 * Nanos.MILLISECOND;
    private static final int MOST_QUEUES = 4000;
    private static final int MOST_WITH_ROLES = 128;
    private static final int MOST_STACKS = 6;

    private final Trace trace;
    private final QueueReaders readers;
    private final Stays stays;

    // The subjects of the survey in progress.
    final IdentityHashMap<Subject, RecordedQueue> ofQueues = new IdentityHashMap<>();
    final IdentityHashMap<Subject, RecordedBlocker> ofBlockers = new IdentityHashMap<>();
    final IdentityHashMap<Subject, Stay> ofStays = new IdentityHashMap<>();

    Questions(Trace trace, QueueReaders readers, Stays stays) {
        this.trace = trace;
        this.readers = readers;
        this.stays = stays;
    }

    /** Whether something that holds threads up has not been asked about. */
    boolean walkPays(long now) {
        boolean pays = false;
        for (RecordedQueue queue : trace.queues) {
            pays |= isDue(queue, now);
        }
        return pays || Items.any(trace.blockers, this::isDue);
    }

    /** Whether a thread waits for a future whose task has not been looked for, and some pool has tasks. */
    boolean searchPays() {
        return Items.any(stays.open, stay -> awaitsFuture(stay) && !stay.asked)
                && Items.any(trace.queues, queue -> queue.pool != null && queue.depth > 0);
    }

    Inquiry ask(boolean walks, long now) {
        Inquiry inquiry = new Inquiry(walks);
        int withRoles = 0;
        for (QueueReader reader : readers.all()) {
            RecordedQueue queue = reader.recorded;
            Object object = reader.state.get();
            if (queue == null || object == null || reader.folded || reader.state.excluded) {
                continue;
            }
            boolean due = walks && withRoles < MOST_WITH_ROLES && (isDue(queue, now) || holdsUntouchedWork(queue));
            if (due || (ofQueues.size() < MOST_QUEUES && (walks || (queue.pool != null && queue.depth > 0)))) {
                Subject subject = new Subject(Subject.QUEUE, reader.state.type.name, object);
                subject.pool = reader.state.pool;
                subject.creation = queue.creation;
                subject.wantsRoles = due;
                addWaits(subject, queue);
                withRoles += due ? 1 : 0;
                ofQueues.put(subject, queue);
                inquiry.subjects.add(subject);
            }
        }
        if (walks) {
            for (RecordedQueue queue : trace.queues) {
                askAboutPlain(queue, inquiry);
                if (isDue(queue, now)) {
                    markAsked(queue);
                }
            }
            for (RecordedBlocker blocker : trace.blockers) {
                if (ofBlockers.size() < MOST_WITH_ROLES && isDue(blocker)) {
                    askAbout(blocker, inquiry);
                }
            }
            trace.stacks.copyMethodsTo(inquiry.methodsSeen);
        }
        for (Stay stay : stays.open) {
            if (awaitsFuture(stay) && (!stay.asked || walks)) {
                stay.asked = true;
                Subject subject = new Subject("future", "", stay.target());
                ofStays.put(subject, stay);
                inquiry.awaited.add(subject);
            }
        }
        return inquiry;
    }

    void markAsked(RecordedQueue queue) {
        queue.asked = true;
        queue.askedWithWaiter |= hasWaiter(queue);
    }

    void forgetSubjects() {
        ofQueues.clear();
        ofBlockers.clear();
        ofStays.clear();
    }

    private void askAboutPlain(RecordedQueue queue, Inquiry inquiry) {
        Object collection = PlainQueues.collectionOf(queue);
        if (collection != null) {
            Subject subject = new Subject(Subject.QUEUE, collection.getClass().getName(), collection);
            subject.wantsRoles = !queue.asked;
            markAsked(queue);
            ofQueues.put(subject, queue);
            inquiry.subjects.add(subject);
        }
    }

    private void askAbout(RecordedBlocker blocker, Inquiry inquiry) {
        Subject subject = new Subject(blocker.kind, blocker.className, blocker.object());
        if (blocker.object() == null && blocker.hash != 0) {
            subject.monitorClass = blocker.className;
            subject.monitorHash = blocker.hash;
        }
        subject.waits.add(blocker.site);
        for (Stay stay : stays.open) {
            if (stay.blocker == blocker && subject.waits.size() < MOST_STACKS && !subject.waits.contains(stay.stack)) {
                subject.waits.add(stay.stack);
            }
        }
        subject.wantsRoles = true;
        blocker.asked = true;
        ofBlockers.put(subject, blocker);
        inquiry.subjects.add(subject);
    }

    /** One whose depth is not known yet may. */
    private boolean holdsUntouchedWork(RecordedQueue queue) {
        return queue.partial && queue.depth != 0 && queue.order != Family.Order.DELAY && !queue.asked;
    }

    private boolean isDue(RecordedQueue queue, long now) {
        boolean waiter = hasWaiter(queue);
        if (queue.folded > 0 || (queue.depthOnly && !queue.plain) || queue.inferred) {
            return false;
        }
        if (!waiter && !queue.pressure.isHigh()) {
            queue.pressedSince = -1;
            return false;
        }
        queue.pressedSince = queue.pressedSince < 0 ? now : queue.pressedSince;
        return waiter ? !queue.askedWithWaiter : !queue.asked && now - queue.pressedSince >= LASTING;
    }

    private boolean isDue(RecordedBlocker blocker) {
        if (blocker.into != null || blocker.asked) {
            return false;
        }
        boolean byState = blocker.kind.equals("timer") || blocker.kind.equals("process");
        if (!byState && (blocker.kind.equals("join") || !leavesJdk(blocker.site))) {
            return false;
        }
        return byState || blocker.stays > 0 || blocker.lastSeen - blocker.time >= LASTING;
    }

    /** A pool's worker that waits for a task is not held up, and its line tells nothing. */
    private static boolean hasWaiter(RecordedQueue queue) {
        return queue.producerWait != null || (queue.pool == null && leavesJdk(queue.consumerWait));
    }

    private static void addWaits(Subject subject, RecordedQueue queue) {
        if (queue.producerWait != null) {
            subject.waits.add(queue.producerWait);
        }
        if (queue.consumerWait != null && queue.pool == null) {
            subject.waits.add(queue.consumerWait);
        }
    }

    private static boolean leavesJdk(@Nullable Frames stack) {
        return stack != null && Items.any(stack.elements, frame -> !Frames.isInJdk(frame.getClassName()));
    }

    private static boolean awaitsFuture(Stay stay) {
        return stay.blocker != null
                && (stay.blocker.kind.equals("future") || stay.blocker.kind.equals("latch"))
                && stay.target() != null;
    }
}
