package dev.qtrace.viewer.trace;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The part of a trace that the user asked for. The reader does not apply it: definitions and open waits from before
 * the window still matter, and a queue's name is known only to the model.
 *
 * @param start with {@link Long#MIN_VALUE} for no limit
 * @param end with {@link Long#MAX_VALUE} for no limit
 * @param queues ids, or parts of names, classes or creation sites; empty for all queues
 */
public record Selection(Moment start, Moment end, List<String> queues) {
    public static final Selection ALL = new Selection(Long.MIN_VALUE, Long.MAX_VALUE, List.of());

    /** With times in nanoseconds since the trace's start. */
    public Selection(long from, long to, List<String> queues) {
        this(Moment.inTrace(from), Moment.inTrace(to), queues);
    }

    /** With its clock times turned into those of one trace. {@link #from} and {@link #to} mean nothing before that. */
    public Selection in(Instant started, long first) {
        Selection own = new Selection(start.in(started, first), end.in(started, first), queues);
        if (!own.equals(this) && own.from() >= own.to()) {
            throw new InputException("--from must be before --to");
        }
        return own;
    }

    public long from() {
        return start.nanos();
    }

    public long to() {
        return end.nanos();
    }

    public boolean limitsTime() {
        return from() != Long.MIN_VALUE || to() != Long.MAX_VALUE;
    }

    public boolean contains(long time) {
        return overlaps(time, time);
    }

    public boolean overlaps(long first, long last) {
        return first <= to() && last >= from();
    }

    /** A number picks the queue with that id. Anything else picks those with a label that contains it, in any case. */
    public boolean includesQueue(int id, @Nullable String... labels) {
        return queues.isEmpty() || queues.stream().anyMatch(wanted -> matches(wanted, id, labels));
    }

    private static boolean matches(String wanted, int id, @Nullable String[] labels) {
        if (wanted.chars().allMatch(Character::isDigit)) {
            return wanted.equals(Integer.toString(id));
        }
        String part = wanted.toLowerCase(Locale.ROOT);
        return Arrays.stream(labels)
                .anyMatch(
                        label -> label != null && label.toLowerCase(Locale.ROOT).contains(part));
    }
}
