package dev.qtrace.viewer.cli.hotspot;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The bytes that a JVM can still allocate, of a heap of at most {@code heap}. Garbage counts as used, so the room is
 * judged by the lowest use over a moment, in which a JVM that makes much garbage also collects it.
 */
public record HeapRoom(long free, long heap) {
    private static final long AGENT_BYTES = 12L << 20;
    /** A collector hands out its heap in regions, which grow with the heap, and cannot fill the last few. */
    private static final int SHARE_OF_HEAP = 256;
    /** Shenandoah keeps 5% to copy objects into, and was seen to run out with 6% unused. */
    private static final int SHENANDOAH_RESERVE = 16;
    /** Until Java 16, which also dropped the metaspace's "capacity", ZGC kept at least this much to itself. */
    private static final long EARLY_ZGC_RESERVE = 36L << 20;

    private static final Duration MOMENT = Duration.ofSeconds(1);
    private static final Duration BETWEEN_READINGS = Duration.ofMillis(10);

    private static final Pattern USED = Pattern.compile("(?m)^(?! *Metaspace| *class space).* used (\\d+)([BKMG])");
    private static final Pattern SHENANDOAH_USED = Pattern.compile("committed, (\\d+)([BKMG]) used");
    private static final Pattern EARLY_ZGC = Pattern.compile("ZHeap .*\\R *Metaspace .* capacity ");
    private static final Pattern EDEN = Pattern.compile("eden space (\\d+)(K), +(\\d+)% used");

    /** The first reading with enough room, or else the best. Empty if the JVM's answer is not understood. */
    public static Optional<HeapRoom> of(Connection jvm) throws IOException {
        long heap = jvm.size("MaxHeapSize");
        long young = jvm.size("MaxNewSize");
        long start = System.nanoTime();
        HeapRoom best = new HeapRoom(0, heap);
        do {
            Optional<HeapRoom> now = parse(jvm.command("GC.heap_info"), heap, young);
            if (now.isEmpty() || now.get().isEnough()) {
                return now;
            }
            best = now.get().free > best.free ? now.get() : best;
            LockSupport.parkNanos(BETWEEN_READINGS.toNanos());
        } while (System.nanoTime() - start < MOMENT.toNanos());
        return Optional.of(best);
    }

    /** Reads the answer to {@code GC.heap_info}. {@code young} is the most that a young generation may take. */
    static Optional<HeapRoom> parse(String info, long heap, long young) {
        List<MatchResult> used = USED.matcher(info).results().toList();
        Matcher shenandoah = SHENANDOAH_USED.matcher(info);
        Matcher eden = EDEN.matcher(info);
        long free;
        if (shenandoah.find()) {
            free = heap - heap / SHENANDOAH_RESERVE - bytes(shenandoah);
        } else if (eden.find() && used.size() == 2) {
            // Of the young generation only today's eden counts: a JVM can run out of memory before that has grown.
            // Its use is rounded down to a whole percent.
            long inEden = bytes(eden) * Math.max(0, 99 - Integer.parseInt(eden.group(3))) / 100;
            free = heap - young - bytes(used.get(1)) + inEden;
        } else if (used.size() == 1) {
            free = heap - bytes(used.get(0)) - (EARLY_ZGC.matcher(info).find() ? EARLY_ZGC_RESERVE : 0);
        } else {
            return Optional.empty();
        }
        return Optional.of(new HeapRoom(Math.max(0, free), heap));
    }

    private static long bytes(MatchResult size) {
        return Long.parseLong(size.group(1)) << (10 * "BKMG".indexOf(size.group(2)));
    }

    /** The room without which the agent is not loaded. */
    public long needed() {
        return AGENT_BYTES + heap / SHARE_OF_HEAP;
    }

    public boolean isEnough() {
        return free >= needed();
    }
}
