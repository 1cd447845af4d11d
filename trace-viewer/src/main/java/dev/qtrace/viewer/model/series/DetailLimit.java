package dev.qtrace.viewer.model.series;

import java.util.ArrayList;
import java.util.List;

/** Shares a fixed number of entries among many lists. When they outgrow it, the longest are made coarser. */
public final class DetailLimit {
    private static final int SHORTEST = 2;

    private final int entries;
    private final List<Thinned<?>> lists = new ArrayList<>();
    private long used;
    private long nextSqueeze;

    public DetailLimit(int entries) {
        this.entries = entries;
        this.nextSqueeze = entries;
    }

    /** To be called after each entry that a list gains. */
    void spend(Thinned<?> list, boolean first) {
        if (first) {
            lists.add(list);
        }
        if (++used > nextSqueeze) {
            squeeze();
        }
    }

    private void squeeze() {
        int limit = lists.stream().mapToInt(Thinned::size).max().orElse(0);
        while (used > entries * 3L / 4 && limit > SHORTEST) {
            limit = Math.max(SHORTEST, limit * 2 / 3);
            for (Thinned<?> list : lists) {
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
}
