package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.CasSite;
import dev.qtrace.agent.probe.catalog.Counts;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;

/** A queue's counts from threads that have no use to it. Slower than a use, and as exact. */
public final class SharedCounts {
    public final AtomicLongArray ofPlatformThreads = new AtomicLongArray(Counts.LENGTH);
    public final AtomicLongArray ofVirtualThreads = new AtomicLongArray(Counts.LENGTH);
    public final AtomicIntegerArray cas = new AtomicIntegerArray(CasSite.CELLS);

    public long total(int counter) {
        return ofPlatformThreads.get(counter) + ofVirtualThreads.get(counter);
    }

    /** Moves a roving use's counts here. */
    public void absorb(QueueUse use) {
        AtomicLongArray target = use.thread.virtual ? ofVirtualThreads : ofPlatformThreads;
        long[] counts = use.counts;
        for (int index = 0; index < counts.length; index++) {
            if (counts[index] != 0) {
                target.addAndGet(index, counts[index]);
                counts[index] = 0;
            }
        }
        int[] cells = use.cas;
        for (int cell = 0; cells != null && cell < cells.length; cell++) {
            if (cells[cell] != 0) {
                cas.addAndGet(cell, cells[cell]);
                cells[cell] = 0;
            }
        }
    }
}
