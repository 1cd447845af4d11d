package dev.qtrace.agent.probe.control;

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
    public final void publish() {
        if (Tracing.active) {
            do {
                next = NEWEST.get();
            } while (!NEWEST.compareAndSet(next, this));
        }
    }

    /** Publishes unless the recorder is too far behind. */
    public final boolean offer() {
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
}
