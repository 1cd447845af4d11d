package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.series.Thinned;
import dev.qtrace.viewer.trace.records.Held;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Anything that a thread can wait on. */
public abstract sealed class Blocker permits TracedQueue, TracedBlocker {
    private static final int MAX_CODE = 128;
    private static final int MAX_ARREARS = 16;
    private static final int MAX_OUTSTANDING = 2_048;

    private record Taking(TracedThread thread, long since) {}

    /**
     * A time during which a timer's next task was due, a child process's pipe was full, or one element lay in a queue.
     *
     * @param what the task's class, or the pipe's name; empty for an element
     * @param thread the timer's, or the one that started the process
     */
    public record Arrear(Span span, String what, @Nullable TracedThread thread) {}

    private final Set<Code> code = new LinkedHashSet<>(0);
    private final List<Arrear> arrears = new ArrayList<>(0);
    private final Map<Taking, CallStack> outstanding = new LinkedHashMap<>();
    private final Thinned<Loan> returned;
    private long end;
    private String name = "";
    private String family = "";

    Blocker(DetailLimit detail) {
        returned = Thinned.longest(detail, Loan::span);
    }

    public abstract int id();

    /** {@code queue}, {@code semaphore}, or the trace's word for another kind of blocker. */
    public abstract String kind();

    public abstract String className();

    /** Time waited on it, summed over threads. */
    public abstract long waitNanos();

    /** The same within {@code span}. */
    public abstract long waitNanosIn(Span span);

    /** A name that a person recognises, and that no other in the trace has. */
    public final String name() {
        return name;
    }

    /** Its name without what tells it from others of the same field or thread pool. */
    public final String family() {
        return family;
    }

    public final void rename(String newName, String newFamily) {
        name = newName;
        family = newFamily;
    }

    public final void add(Code found) {
        if (code.size() < MAX_CODE) {
            code.add(found);
        }
    }

    /** The code in that role, nearest first. Guesses count only if there is nothing better. */
    public final List<Code> code(String role) {
        return Code.inRole(code, role);
    }

    public final List<Code> code() {
        return List.copyOf(code);
    }

    /** Pairs the record of a return with that of its taking. */
    public final void add(Held held, TracedThread thread, CallStack stack) {
        Taking taking = new Taking(thread, held.since());
        if (held.returned()) {
            CallStack taken = Objects.requireNonNullElse(outstanding.remove(taking), stack);
            returned.add(new Loan(thread, new Span(held.since(), held.time()), taken, true));
        } else if (outstanding.size() < MAX_OUTSTANDING) {
            outstanding.put(taking, stack);
        }
    }

    /** What has not been returned counts as kept until {@code time}. */
    final void closeLoans(long time) {
        end = time;
    }

    /** The resources that threads took from it and kept for long; empty unless it is a pool of resources. */
    public final List<Loan> loans() {
        List<Loan> all = new ArrayList<>(returned.items());
        outstanding.forEach((at, stack) -> all.add(new Loan(at.thread(), new Span(at.since(), end), stack, false)));
        return all;
    }

    /** Joins it to the last one if they overlap, and keeps the longest. */
    public final void add(Arrear arrear) {
        int last = arrears.size() - 1;
        if (last >= 0 && arrear.span().start() <= arrears.get(last).span().end()) {
            long start =
                    Math.min(arrears.remove(last).span().start(), arrear.span().start());
            arrears.add(new Arrear(new Span(start, arrear.span().end()), arrear.what(), arrear.thread()));
            return;
        }
        if (arrears.size() == MAX_ARREARS) {
            arrears.remove(Collections.min(
                    arrears, Comparator.comparingLong(old -> old.span().duration())));
        }
        arrears.add(arrear);
    }

    /** Oldest first. One can begin before the trace does. */
    public final List<Arrear> arrears() {
        return Collections.unmodifiableList(arrears);
    }

    @Override
    public final String toString() {
        return name;
    }
}
