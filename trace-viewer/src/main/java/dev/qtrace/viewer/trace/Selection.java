package dev.qtrace.viewer.trace;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The part of a trace that the user asked for. The reader does not apply it: definitions and open waits from before
 * the window still matter, and a queue's name is known only to the model.
 *
 * @param from nanoseconds since the trace's start; {@link Long#MIN_VALUE} for no limit
 * @param to likewise; {@link Long#MAX_VALUE} for no limit
 * @param queues ids, or parts of names, classes or creation sites; empty for all queues
 */
public record Selection(long from, long to, List<String> queues) {
    public static final Selection ALL = new Selection(Long.MIN_VALUE, Long.MAX_VALUE, List.of());

    public boolean limitsTime() {
        return from != Long.MIN_VALUE || to != Long.MAX_VALUE;
    }

    public boolean contains(long time) {
        return from <= time && time <= to;
    }

    public boolean overlaps(long start, long end) {
        return start <= to && end >= from;
    }

    /** A number picks the queue with that id. Anything else picks those with a label that contains it, in any case. */
    public boolean includesQueue(int id, @Nullable String... labels) {
        return queues.isEmpty() || queues.stream().anyMatch(wanted -> matches(wanted, id, labels));
    }

    private static boolean matches(String wanted, int id, @Nullable String[] labels) {
        if (wanted.chars().allMatch(Character::isDigit)) {
            return wanted.equals(Integer.toString(id));
        }
        for (String label : labels) {
            if (label != null && label.toLowerCase(Locale.ROOT).contains(wanted.toLowerCase(Locale.ROOT))) {
                return true;
            }
        }
        return false;
    }
}
