package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RingIdleness;
import dev.qtrace.agent.record.tables.Trace;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * All the queues that probes know, and the decision for each: an id of its own, or a share in its creation site's. A
 * site's first queues get ids at once. Later ones must last a second and be in use, or keep a thread waiting.
 */
public final class QueueReaders {
    private static final int IDS_AT_ONCE = 16;
    private static final int IDS_WHEN_IDLE = 256;
    private static final long SHORT_LIFE = Nanos.SECOND;
    private static final long RECENTLY = 600 * Nanos.MILLISECOND;

    /** Long enough for a collected queue's last detail to arrive. */
    private static final long KEPT_AFTER_END = 120 * Nanos.MILLISECOND;

    private final Trace trace;
    private final Consumer<Family> selfTest;
    private final CreationSites sites;
    private final Map<QueueState, QueueReader> readers = new LinkedHashMap<>();
    private final Budget ownIds = new Budget(12_000, 20);
    private final Budget siteSamples = new Budget(200, Switch.isLight() ? 2 : 60);
    private final long[] scratch = new long[Counts.LENGTH];
    private long lastTick;
    private long lastFoldCount;
    private int useCount;

    public QueueReaders(Trace trace, Consumer<Family> selfTest) {
        this.trace = trace;
        this.selfTest = selfTest;
        sites = new CreationSites(trace.lookups, trace.settings.exclude);
    }

    public Collection<QueueReader> all() {
        return readers.values();
    }

    /** Queues and uses: a measure of what a tick costs. */
    public int size() {
        return readers.size() + useCount;
    }

    public @Nullable QueueReader find(@Nullable QueueState state) {
        return state == null || state.excluded ? null : readers.get(state);
    }

    public QueueReader add(QueueState state) {
        QueueReader reader = readers.get(state);
        if (reader == null) {
            selfTest.accept(state.type.family);
            reader = new QueueReader(state, sites.heldIn(state.type, ""));
            // The depth of Kotlin's scheduler includes its global queues.
            state.excluded |= trace.settings.exclude.test(state.type.name)
                    || state.type.name.endsWith("coroutines.scheduling.GlobalQueue");
            readers.put(state, reader);
            resolveCreation(reader);
        }
        return reader;
    }

    public void add(QueueUse use) {
        add(use.queue).uses.add(new UseReader(use));
    }

    /** The queue's record, decided now if need be: a thread has long been waiting on it, or its steps are recorded. */
    public RecordedQueue recordedOf(QueueReader reader, long now) {
        if (reader.firstUse == QueueReader.NEVER) {
            reader.firstUse = lastTick;
        }
        RecordedQueue recorded = reader.recorded;
        if ((recorded == null || reader.folded) && !reader.state.overflow && ownIds.take()) {
            return recordAlone(reader);
        }
        return recorded != null ? recorded : fold(reader, now);
    }

    /** The record of a pool's queue or a channel. Of those that one line makes, only the first few get their own at once. */
    public RecordedQueue recordedOfSite(QueueReader reader, long now) {
        if (reader.recorded != null && reader.state.sawConstructor) {
            return reader.recorded;
        }
        return reader.state.sawConstructor && reader.site.ownIds >= IDS_AT_ONCE
                ? fold(reader, now)
                : recordedOf(reader, now);
    }

    /** The record of a queue that a survey has found in a field. The first few in one field get their own. */
    public RecordedQueue recordFound(QueueReader reader, String field, long now) {
        if (reader.recorded != null) {
            return reader.recorded;
        }
        reader.site = sites.heldIn(reader.state.type, field);
        reader.firstUse = lastTick;
        return reader.site.ownIds < IDS_AT_ONCE ? recordedOf(reader, now) : fold(reader, now);
    }

    public void collect(long now, boolean finishing) {
        boolean countsFolded = finishing || now - lastFoldCount >= Nanos.SECOND;
        lastFoldCount = countsFolded ? now : lastFoldCount;
        int uses = 0;
        for (Iterator<QueueReader> all = readers.values().iterator(); all.hasNext(); ) {
            QueueReader reader = all.next();
            QueueState state = reader.state;
            resolveCreation(reader);
            state.excluded |= state.type.family.off;
            if (reader.goneAt == QueueReader.NEVER && !state.overflow && state.get() == null) {
                reader.goneAt = now;
            }
            if (!state.excluded) {
                collect(reader, now, finishing, countsFolded);
            }
            if (reader.goneAt != QueueReader.NEVER && now - reader.goneAt > KEPT_AFTER_END) {
                retire(reader);
                all.remove();
            }
            uses += reader.uses.size();
        }
        useCount = uses;
        lastTick = now;
    }

    private void collect(QueueReader reader, long now, boolean finishing, boolean countsFolded) {
        if (reader.recorded == null && reader.isUsed(now)) {
            decide(reader, now, finishing);
        } else if (reader.folded
                && reader.lastChange - reader.foldedAt > SHORT_LIFE
                && reader.goneAt == QueueReader.NEVER) {
            recordedOf(reader, now);
        }
        RecordedQueue recorded = reader.recorded;
        if (recorded == null) {
            return;
        }
        reader.collect(trace, recorded, scratch, now, siteSamples);
        if (finishing) {
            reader.settle(trace, recorded);
        }
        if (!reader.folded) {
            describe(reader, recorded);
        } else if (countsFolded) {
            describeFolded(reader, recorded);
        }
    }

    private void decide(QueueReader reader, long now, boolean finishing) {
        if (reader.firstUse == QueueReader.NEVER) {
            reader.firstUse = Math.max(lastTick, Math.min(reader.state.registeredAt, now - 1));
        }
        reader.watch(now);
        int siteIds = reader.site.ownIds;
        boolean onlyLookedAt = reader.lastChange == QueueReader.NEVER && reader.state.depth() <= 0;
        if (siteIds < (onlyLookedAt ? 1 : IDS_AT_ONCE)) {
            recordedOf(reader, now);
        } else if (reader.goneAt != QueueReader.NEVER || reader.state.overflow || (onlyLookedAt && finishing)) {
            fold(reader, now);
        } else if (onlyLookedAt) {
            reader.firstUse = QueueReader.NEVER;
        } else if (finishing || now - reader.firstUse >= SHORT_LIFE) {
            boolean lasting = now - reader.firstUse >= SHORT_LIFE
                    && reader.lastChange - reader.firstUse > SHORT_LIFE / 2
                    && now - reader.lastChange <= RECENTLY;
            if (lasting || (siteIds < IDS_WHEN_IDLE && reader.state.depth() > 0)) {
                recordedOf(reader, now);
            } else {
                fold(reader, now);
            }
        }
    }

    private RecordedQueue recordAlone(QueueReader reader) {
        QueueState state = reader.state;
        RecordedQueue recorded =
                newRecorded(state.type, state.registeredAt, reader.folded ? lastTick : reader.firstUse);
        recorded.partial = reader.folded;
        recorded.threads = state.type.family.depth == Family.Depth.CELLS ? null : reader;
        recorded.ring = state.type.family.depth == Family.Depth.SEQUENCES ? new RingIdleness() : null;
        reader.site.ownIds++;
        reader.recorded = recorded;
        reader.folded = false;
        describe(reader, recorded);
        return recorded;
    }

    private RecordedQueue fold(QueueReader reader, long now) {
        CreationSite site = reader.site;
        RecordedQueue recorded = site.folded;
        if (recorded == null) {
            recorded = newRecorded(reader.state.type, reader.state.registeredAt, lastTick);
            recorded.creation = site.stack;
            recorded.capacity = reader.state.capacity;
            site.folded = recorded;
        }
        recorded.folded += reader.state.overflow ? Math.max(reader.state.type.overflowed.get(), 1) : 1;
        reader.overflowCounted = Math.max(reader.state.type.overflowed.get(), 1);
        recorded.redefine();
        reader.recorded = recorded;
        reader.folded = true;
        reader.foldedAt = now;
        return recorded;
    }

    private RecordedQueue newRecorded(QueueClass type, long time, long firstUse) {
        RecordedQueue recorded = trace.addQueue(type.name, type.family.order, time, firstUse);
        recorded.outside = type.family.depth == Family.Depth.OFFSETS;
        recorded.family = RecordedQueue.simpleName(type.familyClass);
        recorded.linearSize = type.family.linearSize;
        recorded.gated = type.isGated();
        recorded.uncounted = recorded.gated;
        recorded.setProbed(Switch.isOpen() && type.probed);
        return recorded;
    }

    private void describe(QueueReader reader, RecordedQueue recorded) {
        QueueState state = reader.state;
        QueueReader outer = find(state.within);
        RecordedQueue within = outer == null || outer.recorded == recorded ? null : outer.recorded;
        long capacity = reader.gauge.capacity(trace.lookups);
        boolean partial = !state.sawConstructor || (recorded.partial && reader.foldedAt > 0);
        recorded.creation = recorded.revise(recorded.creation, reader.creation);
        if (recorded.capacity != capacity || recorded.partial != partial) {
            recorded.capacity = capacity;
            recorded.partial = partial;
            recorded.redefine();
        }
        recorded.within = recorded.revise(recorded.within, within != null ? within : recorded.within);
        recorded.variable = recorded.revise(recorded.variable, reader.site.variableName());
        recorded.pool = recorded.revise(recorded.pool, state.pool);
        recorded.rejectPolicy = recorded.revise(recorded.rejectPolicy, state.rejectPolicy);
    }

    private static void describeFolded(QueueReader reader, RecordedQueue recorded) {
        long more = reader.state.overflow ? reader.state.type.overflowed.get() - reader.overflowCounted : 0;
        if (more > 0) {
            recorded.folded += more;
            reader.overflowCounted += more;
            recorded.redefine();
        }
        recorded.variable = recorded.revise(recorded.variable, reader.site.variableName());
    }

    private void resolveCreation(QueueReader reader) {
        Throwable creation = reader.state.creation;
        if (creation != null) {
            reader.state.creation = null;
            sites.resolve(reader, creation);
        }
        if (reader.state.excluded && !reader.uses.isEmpty()) {
            reader.retireUses(false);
        }
    }

    private static void retire(QueueReader reader) {
        // A thread's last use can outlive the queue, and the stacks of its loans keep classes alive.
        reader.state.loans = null;
        QueueTable.remove(reader.state);
        reader.retireUses(true);
        RecordedQueue recorded = reader.recorded;
        if (recorded != null && !reader.folded) {
            recorded.retired = true;
            recorded.threads = null;
        }
    }
}
