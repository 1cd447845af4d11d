package dev.qtrace.junit;

import dev.qtrace.junit.recording.Internals;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Which test each thread works for.
 *
 * <p>A test's thread carries a mark that every thread inherits from the one that makes it. A thread loses its mark
 * when it ends, so the marks are noted down while it lives. Trace and notes meet by the thread's id, never its name.
 */
final class Lineage {
    private static final InheritableThreadLocal<Owner> MARK = new InheritableThreadLocal<>();

    private final Internals internals;
    private final Map<Long, Owner> owners = new HashMap<>();

    Lineage(Internals internals) {
        this.internals = internals;
    }

    /** Marks the current thread, and returns the mark that it had. */
    static @Nullable Owner mark(@Nullable Owner owner) {
        Owner before = MARK.get();
        if (owner == null) {
            MARK.remove();
        } else {
            MARK.set(owner);
        }
        return before;
    }

    /** The thread that runs a test may have worked for another before. */
    synchronized void noteCurrentThread(Owner owner) {
        owners.put(Thread.currentThread().getId(), owner);
    }

    synchronized void note(List<Thread> threads) {
        for (Thread thread : threads) {
            owners.computeIfAbsent(thread.getId(), id -> (Owner) internals.inherited(MARK, thread));
        }
    }

    /** Threads that still live are noted again when they are next seen. */
    synchronized void forgetEndedBefore(long nanoTime) {
        owners.values().removeIf(owner -> owner.endedBefore(nanoTime));
    }

    synchronized List<Long> threadIds(Predicate<Owner> wanted) {
        List<Long> ids = new ArrayList<>();
        owners.forEach((id, owner) -> {
            if (wanted.test(owner)) {
                ids.add(id);
            }
        });
        return ids;
    }

    /** The live threads that work for an owner. Notes the virtual ones too, which may be too many to look at often. */
    List<Thread> threadsOf(Owner owner, Borrowed borrowed) {
        List<Thread> threads = Internals.platformThreads();
        threads.addAll(internals.virtualThreads());
        Map<Long, Owner> known;
        synchronized (this) {
            note(threads);
            known = new HashMap<>(owners);
        }
        threads.removeIf(thread -> !owner.equals(known.get(thread.getId()))
                && !borrowed.includes(thread, known.containsKey(thread.getId())));
        return threads;
    }
}
