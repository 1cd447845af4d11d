package dev.qtrace.agent.probe;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Something for the recorder to pick up, and the lock-free list on which such things wait for it. */
public abstract class Event {
    private static final int MOST_PENDING = 1 << 17;
    private static final AtomicReference<@Nullable Event> NEWEST = new AtomicReference<>();
    private static final AtomicInteger PENDING = new AtomicInteger();

    public @Nullable Event next;

    /** Takes all pending events, oldest first. */
    public static @Nullable Event drain() {
        PENDING.set(0);
        Event oldest = null;
        Event event = NEWEST.getAndSet(null);
        while (event != null) {
            Event older = event.next;
            event.next = oldest;
            oldest = event;
            event = older;
        }
        return oldest;
    }

    /** For events whose number something else already bounds. */
    final void publish() {
        if (Tracing.active) {
            do {
                next = NEWEST.get();
            } while (!NEWEST.compareAndSet(next, this));
        }
    }

    /** Publishes unless the recorder is too far behind. */
    final boolean offer() {
        if (PENDING.get() >= MOST_PENDING) {
            return false;
        }
        PENDING.incrementAndGet();
        publish();
        return true;
    }

    /** Something that the user should know about the trace. */
    public static final class Notice extends Event {
        public final String code;
        public final String message;

        private Notice(String code, String message) {
            this.code = code;
            this.message = message;
        }

        public static void post(String code, String message) {
            new Notice(code, message).publish();
        }
    }

    /** A queue that has state of its own from now on. */
    public static final class NewQueue extends Event {
        public final QueueState queue;

        NewQueue(QueueState queue) {
            this.queue = queue;
        }
    }

    /** A thread's first use of a queue. */
    public static final class NewLink extends Event {
        public final Link link;

        NewLink(Link link) {
            this.link = link;
        }
    }

    /** A sampled call of a queue method. */
    public static final class Call extends Event {
        public final ThreadState thread;
        public final QueueState queue;
        public final int operation;
        public final long time = Tracing.now();
        public final Throwable stack;
        public final @Nullable String element;

        Call(ThreadState thread, QueueState queue, int operation, Throwable stack, @Nullable String element) {
            this.thread = thread;
            this.queue = queue;
            this.operation = operation;
            this.stack = stack;
            this.element = element;
        }
    }
}
