package dev.qtrace.viewer.model.series;

import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.List;

/** Shares a fixed number of entries among many lists. When they outgrow it, the longest are made coarser. */
public final class DetailLimit {
    private static final int SHORTEST = 2;

    /** A list that can give up detail. */
    abstract static class Rationed {
        abstract int size();

        /** Doubles the time that one entry may cover, and merges accordingly. */
        abstract void coarsen();
    }

    private final int entries;
    private final List<Rationed> lists = new ArrayList<>();
    private long used;
    private long nextSqueeze;

    public DetailLimit(int entries) {
        this.entries = entries;
        this.nextSqueeze = entries;
    }

    /** To be called after each entry that a list gains. */
    void spend(Rationed list, boolean first) {
        if (first) {
            lists.add(list);
        }
        if (++used > nextSqueeze) {
            squeeze();
        }
    }

    private void squeeze() {
        int limit = lists.stream().mapToInt(Rationed::size).max().orElse(0);
        while (used > entries * 3L / 4 && limit > SHORTEST) {
            limit = Math.max(SHORTEST, limit * 2 / 3);
            for (Rationed list : lists) {
                for (int doubling = 0; doubling < Long.SIZE && list.size() > limit; doubling++) {
                    used -= list.size();
                    list.coarsen();
                    used += list.size();
                }
            }
        }
        // Leaves room even if nothing could be freed, so that the work stays linear in the trace.
        nextSqueeze = Math.max(entries, used + entries / 4);
    }

    static long doubled(long grain) {
        return grain == 0 ? 100 * Span.MILLISECOND : Math.min(Long.MAX_VALUE / 2, grain * 2);
    }
}
