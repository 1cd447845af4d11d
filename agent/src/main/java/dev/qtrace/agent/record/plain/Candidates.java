package dev.qtrace.agent.record.plain;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.plain.Growth;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.PlainKind;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Follows the sizes of the collections that probes report, to tell those that keep growing from those filled once. */
final class Candidates {
    private static final int MOST = 256;

    /** In how many ticks it must reach a new height, without falling to half of it in between. */
    private static final int RISES = 4;

    private static final long PATIENCE = 30 * Nanos.SECOND;

    /** The one that rose last comes last. */
    private final List<Candidate> candidates = new ArrayList<>();

    /** The collections that have just proved to keep growing. */
    List<Object> update(long now) {
        List<Object> growing = new ArrayList<>();
        List<Candidate> risen = new ArrayList<>();
        for (Iterator<Candidate> all = candidates.iterator(); all.hasNext(); ) {
            Candidate candidate = all.next();
            Object collection = candidate.collection.get();
            if (collection == null || now - candidate.lastRise > PATIENCE) {
                all.remove();
            } else if (candidate.rises(candidate.kind.sizeOf(collection), now)) {
                all.remove();
                if (candidate.rises >= RISES && candidate.height >= Growth.STEP) {
                    growing.add(collection);
                } else {
                    risen.add(candidate);
                }
            }
        }
        candidates.addAll(risen);
        admitReported(now);
        return growing;
    }

    private void admitReported(long now) {
        List<WeakReference<?>> reported = new ArrayList<>();
        Growth.collect(reported);
        for (WeakReference<?> report : reported) {
            Object collection = report.get();
            PlainKind kind = PlainKind.of(collection);
            if (collection != null
                    && kind != null
                    && !Items.any(candidates, known -> known.collection.get() == collection)) {
                if (candidates.size() >= MOST) {
                    // A temporary collection rises once at most, if it was first seen while it was being filled.
                    Candidate temporary = Items.find(candidates.subList(0, MOST / 2), known -> known.rises <= 1);
                    candidates.remove(temporary != null ? temporary : candidates.get(0));
                }
                candidates.add(new Candidate(report, kind, kind.sizeOf(collection), now));
            }
        }
    }

    private static final class Candidate {
        final WeakReference<?> collection;
        final PlainKind kind;
        int height;
        int rises;
        long lastRise;

        Candidate(WeakReference<?> collection, PlainKind kind, int size, long now) {
            this.collection = collection;
            this.kind = kind;
            height = size;
            lastRise = now;
        }

        boolean rises(int size, long now) {
            if (size > height) {
                height = size;
                rises++;
                lastRise = now;
                return true;
            }
            if (size < height / 2) {
                height = size;
                rises = 0;
            }
            return false;
        }
    }
}
