package dev.qtrace.viewer.model.steps;

import static dev.qtrace.viewer.model.steps.WaitingLine.NOBODY;

import java.util.function.LongFunction;

/** One reentrant lock or monitor of a queue, as its steps show it. */
final class LockReplay {
    final String name;
    final WaitingLine line = new WaitingLine();
    long owner = NOBODY;
    int holds;

    LockReplay(String name) {
        this.name = name;
    }

    /** Threads of a folded group share an id, so one of them cannot be told to be the owner. */
    boolean isHeldBy(long thread) {
        return thread > 0 && owner == thread;
    }

    void ask(long thread) {
        if (!isHeldBy(thread)) {
            line.join(thread);
        }
    }

    void acquire(long thread, int times) {
        holds = isHeldBy(thread) ? holds + times : times;
        owner = thread;
        line.leave(thread);
    }

    void release(long thread) {
        if (owner != thread || --holds <= 0) {
            free();
        }
    }

    void free() {
        owner = NOBODY;
        holds = 0;
    }

    QueueState.Lock snapshot(LongFunction<String> names) {
        return new QueueState.Lock(owner == NOBODY ? null : names.apply(owner), line.snapshot(name, names));
    }
}
