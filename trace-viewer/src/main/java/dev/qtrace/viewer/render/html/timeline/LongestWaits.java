package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Wait;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps every wait until the room is used up, and from then on the longest.
 *
 * <p>The reason that holds the most gives up its shortest wait. Otherwise the long naps of idle consumers would push
 * out every wait for a lock, which is short by nature.
 */
public final class LongestWaits {
    private static final int OPEN_WAITS_REMEMBERED = 20_000;
    private static final int LONGEST_OP = 100;

    private record Key(long thread, long start) {}

    private static final class Share {
        final PriorityQueue<Wait> kept = new PriorityQueue<>(Comparator.comparingLong(Wait::duration));
        long longestLeftOut = -1;
    }

    private final Map<Reason, Share> shares = new EnumMap<>(Reason.class);
    private final Map<Key, Wait> open = new LinkedHashMap<>();
    private int room;
    private long leftOut;

    LongestWaits(int room) {
        this.room = room;
    }

    void opened(Wait wait) {
        if (wait.stack() != 0 || wait.beforeAttach()) {
            open.put(new Key(wait.thread(), wait.start()), wait);
            if (open.size() > OPEN_WAITS_REMEMBERED) {
                open.remove(open.keySet().iterator().next());
            }
        }
    }

    void add(Wait wait) {
        Wait earlier = open.isEmpty() ? null : open.remove(new Key(wait.thread(), wait.start()));
        Share share = shares.computeIfAbsent(wait.reason(), reason -> new Share());
        if (wait.duration() <= share.longestLeftOut) {
            leftOut++;
            return;
        }
        share.kept.add(wait.kept(earlier, LongestWaits::lean));
        if (room > 0) {
            room--;
        } else {
            Share largest = Collections.max(shares.values(), Comparator.comparingInt(other -> other.kept.size()));
            largest.longestLeftOut = largest.kept.remove().duration();
            leftOut++;
        }
    }

    /** Bounds what a wait holds on to: a line of a trace can be megabytes long. */
    private static @Nullable String lean(@Nullable String op) {
        return op == null || op.length() <= LONGEST_OP ? op : SafeText.start(op, LONGEST_OP);
    }

    Stream<Wait> stream() {
        return shares.values().stream().flatMap(share -> share.kept.stream());
    }

    /** How many of the trace's waits the page lacks. */
    public long leftOut() {
        return leftOut;
    }
}
