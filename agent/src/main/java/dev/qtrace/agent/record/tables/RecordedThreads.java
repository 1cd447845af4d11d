package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.regex.Pattern;

/** Gives threads their ids while the budget lasts, folds the rest into groups by name, and notices when they end. */
public final class RecordedThreads {
    private static final int MOST_RECORDED = 8192;
    private static final int MOST_GROUPS = 200;
    private static final long FIRST_COROUTINE = 1L << 40;
    private static final Pattern NUMBER = Pattern.compile("[0-9]+");

    /** Long enough for a thread's last waits and its exception to arrive. */
    private static final long KEPT_AFTER_END = 1500 * Nanos.MILLISECOND;

    private final TraceWriter out;
    private final Map<Long, RecordedThread> byId = new HashMap<>();
    private final Map<String, RecordedThread> groups = new HashMap<>();
    private final Budget platformIds = new Budget(2500, 20);
    private final Budget virtualIds = new Budget(256, 2);
    private final Budget reservedIds = new Budget(256, 2);
    private final Budget renamings = new Budget(200, 2);
    private final Budget coroutineIds = new Budget(512, 5);
    private long coroutines;

    RecordedThreads(TraceWriter out) {
        this.out = out;
    }

    public RecordedThread of(ThreadState state) {
        return of(state, false);
    }

    /** A thread that {@code matters}, such as one of a queue's few consumers, can get an id when others do not. */
    public RecordedThread of(ThreadState state, boolean matters) {
        RecordedThread recorded = byId.get(state.id);
        return recorded != null ? recorded : create(state, matters);
    }

    public RecordedThread of(Thread thread) {
        RecordedThread recorded = byId.get(JdkInternals.id(thread));
        return recorded != null ? recorded : create(new ThreadState(thread, false, false), true);
    }

    /** For a waker or a holder, of which a probe keeps only the id. Returns 0 if it is no longer known. */
    public long define(long id) throws IOException {
        RecordedThread recorded = byId.get(id);
        ThreadState state = recorded == null && id != 0 ? ThreadTable.find(id) : null;
        if (state != null && !state.ignored) {
            recorded = of(state);
        }
        return recorded == null ? 0 : recorded.define(out);
    }

    /** The group for counts that were kept without their thread. */
    public RecordedThread unattributed(boolean virtual) {
        return group(virtual ? "virtual-#" : "other threads", virtual);
    }

    /** A coroutine is written as a thread with an id above any real one. Beyond their budget, coroutines are a group. */
    public RecordedThread ofCoroutine(String name) {
        return coroutineIds.take()
                ? new RecordedThread(FIRST_COROUTINE + ++coroutines, name + "#" + coroutines, false, true, null)
                : group("coroutine#", false);
    }

    public void update(long now, boolean finishing) throws IOException {
        for (Iterator<RecordedThread> all = byId.values().iterator(); all.hasNext(); ) {
            RecordedThread recorded = all.next();
            Thread thread = recorded.thread.get();
            if (thread != null && thread.isAlive()) {
                followName(recorded, thread.getName());
                continue;
            }
            if (recorded.endedAt == RecordedThread.ALIVE) {
                recorded.endedAt = Tracing.now();
            }
            // Not in the tick in which it is noticed, when an exception that ended it may still be on its way.
            if (recorded.usedQueue && !recorded.deathWritten && (recorded.endedAt < now || finishing)) {
                out.insist(Ration.ACTIVITIES);
                out.begin("death")
                        .put("thread", recorded.define(out))
                        .put("time", recorded.endedAt)
                        .put("kind", "thread")
                        .end();
                recorded.deathWritten = true;
            }
            if (now - recorded.endedAt > KEPT_AFTER_END) {
                all.remove();
            }
        }
    }

    private void followName(RecordedThread recorded, String name) throws IOException {
        if (!name.isEmpty() && !name.equals(recorded.name) && renamings.take()) {
            boolean defined = recorded.isDefined();
            recorded.rename(name);
            if (defined) {
                recorded.define(out);
            }
        }
    }

    private RecordedThread create(ThreadState state, boolean matters) {
        boolean virtual = state.virtual;
        String shown = state.firstName.isEmpty() ? (virtual ? "virtual-" : "thread-") + state.id : state.firstName;
        if (byId.size() < MOST_RECORDED
                && ((virtual ? virtualIds : platformIds).take() || (matters && reservedIds.take()))) {
            RecordedThread recorded = new RecordedThread(state.id, shown, virtual, state.daemon, state.get());
            byId.put(state.id, recorded);
            return recorded;
        }
        String pattern = NUMBER.matcher(shown).replaceAll("#");
        return groups.size() < MOST_GROUPS || groups.containsKey(key(pattern, virtual))
                ? group(pattern, virtual)
                : unattributed(virtual);
    }

    private RecordedThread group(String name, boolean virtual) {
        long id = -1L - groups.size();
        return groups.computeIfAbsent(key(name, virtual), unused -> new RecordedThread(id, name, virtual, false, null));
    }

    private static String key(String name, boolean virtual) {
        return (virtual ? "v" : "p").concat(name);
    }
}
