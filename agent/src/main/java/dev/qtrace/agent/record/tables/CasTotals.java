package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.catalog.CasSite;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One queue's CASes by site, until they are written. */
public final class CasTotals {
    private final long[] cells = new long[CasSite.CELLS];
    private final QueueClass type;
    private long lastWritten;

    CasTotals(QueueClass type) {
        this.type = type;
    }

    public static void add(RecordedQueue recorded, QueueClass type, int cell, long count) {
        if (recorded.cas == null) {
            recorded.cas = new CasTotals(type);
        }
        recorded.cas.cells[cell] += count;
        recorded.tick.counts[PendingCounts.CAS_ATTEMPTS] += count;
        recorded.tick.counts[PendingCounts.CAS_FAILURES] += cell % 2 == 0 ? count : 0;
    }

    void writeIfDue(Trace trace, RecordedQueue recorded, long now, boolean last) throws IOException {
        if (!last && now - lastWritten < Nanos.SECOND) {
            return;
        }
        for (int lossCell = 0; lossCell < cells.length; lossCell += 2) {
            long attempts = cells[lossCell] + cells[lossCell + 1];
            if (attempts == 0) {
                continue;
            }
            if (last) {
                trace.out.insist(Ration.ACTIVITIES);
            } else if (!trace.out.admits(recorded.pressure.isIdle(now) ? Ration.IDLE : Ration.ACTIVITIES)) {
                return;
            }
            trace.begin("cas", recorded)
                    .put("time", now)
                    .put("site", siteAt(lossCell))
                    .put("attempts", attempts)
                    .optional("failures", cells[lossCell])
                    .end();
            cells[lossCell] = 0;
            cells[lossCell + 1] = 0;
        }
        lastWritten = now;
    }

    /** Among the sites that share the cell: those of the queue's own classes, or else those of its support. */
    private String siteAt(int lossCell) {
        List<String> own = new ArrayList<>();
        List<String> support = new ArrayList<>();
        String supportPrefix = type.family.supportPrefix;
        for (CasSite site : CasSite.all()) {
            if (site.lossCell() == lossCell) {
                if (type.hasCodeIn(site.className)) {
                    own.add(site.name);
                } else if (!supportPrefix.isEmpty() && site.className.startsWith(supportPrefix)) {
                    support.add(site.name);
                }
            }
        }
        return own.isEmpty() && support.isEmpty() ? "other" : String.join(" | ", own.isEmpty() ? support : own);
    }
}
