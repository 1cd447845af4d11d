package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Budget;
import dev.qtrace.agent.probe.Counts;
import dev.qtrace.agent.probe.Link;
import dev.qtrace.agent.probe.QueueClass;
import dev.qtrace.agent.probe.QueueState;
import dev.qtrace.agent.probe.QueueTable;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All the queues that probes know, and the decision for each: a row of its own, or a share in its creation site's. A
 * site's first queues get rows at once. Later ones must last a second and be in use, or keep a thread waiting.
 */
final class Ledgers {
    private static final int ROWS_AT_ONCE = 16;
    private static final int ROWS_WHEN_IDLE = 256;
    private static final long SHORT_LIFE = Nanos.SECOND;
    private static final long RECENTLY = 600 * Nanos.MILLISECOND;

    /** Long enough for a collected queue's last detail to arrive. */
    private static final long KEPT_AFTER_END = 120 * Nanos.MILLISECOND;

    private final Trace trace;
    private final CreationSites sites;
    private final Map<QueueState, QueueLedger> ledgers = new LinkedHashMap<>();
    private final Budget rows = new Budget(12_000, 20);
    private final Budget siteSamples = new Budget(200, 60);
    private final long[] scratch = new long[Counts.LENGTH];
    private long lastTick;
    private long lastFoldCount;
    private int linkCount;

    Ledgers(Trace trace, Predicate<String> exclude) {
        this.trace = trace;
        sites = new CreationSites(trace.lookups, exclude);
    }

    Collection<QueueLedger> all() {
        return ledgers.values();
    }

    /** Queues and links: a measure of what a tick costs. */
    int size() {
        return ledgers.size() + linkCount;
    }

    @Nullable
    QueueLedger find(@Nullable QueueState state) {
        return state == null || state.excluded ? null : ledgers.get(state);
    }

    QueueLedger add(QueueState state) {
        QueueLedger ledger = ledgers.get(state);
        if (ledger == null) {
            ledger = new QueueLedger(state, sites.unknown(state.type));
            state.excluded |= sites.isExcluded(state.type);
            ledgers.put(state, ledger);
            resolveCreation(ledger);
        }
        return ledger;
    }

    void add(Link link) {
        add(link.queue).links.add(new LinkLedger(link));
    }

    /** The queue's row, decided now if need be: a thread has long been waiting on it, or its steps are recorded. */
    QueueRow rowOf(QueueLedger ledger, long now) {
        if (ledger.firstUse == QueueLedger.NEVER) {
            ledger.firstUse = lastTick;
        }
        QueueRow row = ledger.row;
        if ((row == null || ledger.folded) && !ledger.state.overflow && rows.take()) {
            return giveRow(ledger);
        }
        return row != null ? row : fold(ledger, now);
    }

    void collect(long now, boolean finishing) {
        rows.refill(now - lastTick);
        siteSamples.refill(now - lastTick);
        boolean countsFolded = finishing || now - lastFoldCount >= Nanos.SECOND;
        lastFoldCount = countsFolded ? now : lastFoldCount;
        int links = 0;
        for (Iterator<QueueLedger> all = ledgers.values().iterator(); all.hasNext(); ) {
            QueueLedger ledger = all.next();
            QueueState state = ledger.state;
            resolveCreation(ledger);
            if (ledger.goneAt == QueueLedger.NEVER && !state.overflow && state.get() == null) {
                ledger.goneAt = now;
            }
            if (!state.excluded) {
                collect(ledger, now, finishing, countsFolded);
            }
            if (ledger.goneAt != QueueLedger.NEVER && now - ledger.goneAt > KEPT_AFTER_END) {
                retire(ledger);
                all.remove();
            }
            links += ledger.links.size();
        }
        linkCount = links;
        lastTick = now;
    }

    private void collect(QueueLedger ledger, long now, boolean finishing, boolean countsFolded) {
        if (ledger.row == null && ledger.isUsed()) {
            decide(ledger, now, finishing);
        } else if (ledger.folded
                && ledger.lastChange - ledger.foldedAt > SHORT_LIFE
                && ledger.goneAt == QueueLedger.NEVER) {
            rowOf(ledger, now);
        }
        QueueRow row = ledger.row;
        if (row == null) {
            return;
        }
        ledger.collect(trace, row, scratch, now, siteSamples);
        if (!ledger.folded) {
            describe(ledger, row);
        } else if (countsFolded) {
            describeFolded(ledger, row);
        }
    }

    private void decide(QueueLedger ledger, long now, boolean finishing) {
        if (ledger.firstUse == QueueLedger.NEVER) {
            ledger.firstUse = Math.max(lastTick, Math.min(ledger.state.registeredAt, now - 1));
        }
        ledger.watch(now);
        int siteRows = ledger.site.rows;
        boolean onlyLookedAt = ledger.lastChange == QueueLedger.NEVER && ledger.state.depth() <= 0;
        if (siteRows < (onlyLookedAt ? 1 : ROWS_AT_ONCE)) {
            rowOf(ledger, now);
        } else if (ledger.goneAt != QueueLedger.NEVER || ledger.state.overflow || (onlyLookedAt && finishing)) {
            fold(ledger, now);
        } else if (onlyLookedAt) {
            ledger.firstUse = QueueLedger.NEVER;
        } else if (finishing || now - ledger.firstUse >= SHORT_LIFE) {
            boolean lasting = now - ledger.firstUse >= SHORT_LIFE
                    && ledger.lastChange - ledger.firstUse > SHORT_LIFE / 2
                    && now - ledger.lastChange <= RECENTLY;
            if (lasting || (siteRows < ROWS_WHEN_IDLE && ledger.state.depth() > 0)) {
                rowOf(ledger, now);
            } else {
                fold(ledger, now);
            }
        }
    }

    private QueueRow giveRow(QueueLedger ledger) {
        QueueState state = ledger.state;
        QueueRow row = newRow(state.type, state.registeredAt, ledger.folded ? lastTick : ledger.firstUse);
        row.partial = ledger.folded;
        row.crowd = ledger;
        ledger.site.rows++;
        ledger.row = row;
        ledger.folded = false;
        describe(ledger, row);
        return row;
    }

    private QueueRow fold(QueueLedger ledger, long now) {
        CreationSite site = ledger.site;
        QueueRow row = site.folded;
        if (row == null) {
            row = newRow(ledger.state.type, ledger.state.registeredAt, lastTick);
            row.creation = site.stack;
            row.capacity = ledger.state.capacity;
            site.folded = row;
        }
        row.folded += ledger.state.overflow ? Math.max(ledger.state.type.overflowed.get(), 1) : 1;
        ledger.overflowCounted = Math.max(ledger.state.type.overflowed.get(), 1);
        row.redefine();
        ledger.row = row;
        ledger.folded = true;
        ledger.foldedAt = now;
        return row;
    }

    private QueueRow newRow(QueueClass type, long time, long firstUse) {
        QueueRow row = trace.addQueue(type.name, type.family.order, time, firstUse);
        row.family = QueueRow.simpleName(type.familyClass);
        row.linearSize = type.family.linearSize;
        return row;
    }

    private void describe(QueueLedger ledger, QueueRow row) {
        QueueState state = ledger.state;
        QueueLedger outer = find(state.within);
        QueueRow within = outer == null || outer.row == row ? null : outer.row;
        String variable = ledger.site.variableName();
        long capacity = ledger.gauge.capacity(trace.lookups);
        boolean partial = !state.sawConstructor || (row.partial && ledger.foldedAt > 0);
        if (row.creation != ledger.creation
                || row.capacity != capacity
                || row.partial != partial
                || (within != null && row.within != within)
                || !Objects.equals(row.variable, variable)
                || !Objects.equals(row.pool, state.pool)
                || !Objects.equals(row.rejectPolicy, state.rejectPolicy)) {
            row.creation = ledger.creation;
            row.capacity = capacity;
            row.partial = partial;
            row.within = within != null ? within : row.within;
            row.variable = variable;
            row.pool = state.pool;
            row.rejectPolicy = state.rejectPolicy;
            row.redefine();
        }
    }

    private static void describeFolded(QueueLedger ledger, QueueRow row) {
        long more = ledger.state.overflow ? ledger.state.type.overflowed.get() - ledger.overflowCounted : 0;
        if (more > 0 || !Objects.equals(row.variable, ledger.site.variableName())) {
            row.folded += Math.max(more, 0);
            ledger.overflowCounted += Math.max(more, 0);
            row.variable = ledger.site.variableName();
            row.redefine();
        }
    }

    private void resolveCreation(QueueLedger ledger) {
        Throwable creation = ledger.state.creation;
        if (creation != null) {
            ledger.state.creation = null;
            sites.resolve(ledger, creation);
        }
        if (ledger.state.excluded && !ledger.links.isEmpty()) {
            ledger.dropEndedLinks();
        }
    }

    private static void retire(QueueLedger ledger) {
        QueueTable.remove(ledger.state);
        ledger.retireLinks();
        QueueRow row = ledger.row;
        if (row != null && !ledger.folded) {
            row.retired = true;
            row.crowd = null;
        }
    }
}
