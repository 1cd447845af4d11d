package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Budget;
import dev.qtrace.agent.probe.JdkInternals;
import dev.qtrace.agent.probe.ThreadState;
import dev.qtrace.agent.probe.ThreadTable;
import dev.qtrace.agent.probe.Tracing;
import java.io.IOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives threads their rows while the budget lasts, folds the rest into groups by name, and notices when they end. */
final class ThreadRows {
    private static final int MOST_ROWS = 8192;
    private static final int MOST_GROUPS = 200;

    /** Long enough for a thread's last waits and its exception to arrive. */
    private static final long KEPT_AFTER_END = 1500 * Nanos.MILLISECOND;

    private final TraceWriter out;
    private final Map<Long, ThreadRow> rows = new HashMap<>();
    private final Map<String, ThreadRow> groups = new HashMap<>();
    private final Budget platformRows = new Budget(2500, 20);
    private final Budget virtualRows = new Budget(256, 2);
    private final Budget reservedRows = new Budget(256, 2);
    private final Budget renamings = new Budget(200, 2);

    ThreadRows(TraceWriter out) {
        this.out = out;
    }

    static boolean hasEnded(@Nullable Thread thread) {
        return thread == null || !thread.isAlive();
    }

    ThreadRow of(ThreadState state) {
        return of(state, false);
    }

    /** A thread that {@code matters}, such as one of a queue's few consumers, can get a row when others do not. */
    ThreadRow of(ThreadState state, boolean matters) {
        ThreadRow row = rows.get(state.id);
        return row != null ? row : create(state.id, state.firstName, state.virtual, state.daemon, state.get(), matters);
    }

    ThreadRow of(Thread thread) {
        long id = JdkInternals.id(thread);
        ThreadRow row = rows.get(id);
        return row != null
                ? row
                : create(id, thread.getName(), JdkInternals.isVirtual(thread), thread.isDaemon(), thread, true);
    }

    /** For a waker or a holder, of which a probe keeps only the id. Returns 0 if it is no longer known. */
    long define(long id) throws IOException {
        ThreadRow row = rows.get(id);
        ThreadState state = row == null && id != 0 ? ThreadTable.find(id) : null;
        if (state != null && !state.ignored) {
            row = of(state);
        }
        return row == null ? 0 : row.define(out);
    }

    /** The group for counts that were kept without their thread. */
    ThreadRow unattributed(boolean virtual) {
        return group(virtual ? "virtual-#" : "other threads", virtual);
    }

    void update(long now, long elapsed, boolean finishing) throws IOException {
        platformRows.refill(elapsed);
        virtualRows.refill(elapsed);
        reservedRows.refill(elapsed);
        renamings.refill(elapsed);
        for (Iterator<ThreadRow> all = rows.values().iterator(); all.hasNext(); ) {
            ThreadRow row = all.next();
            Thread thread = row.thread.get();
            if (thread != null && thread.isAlive()) {
                followName(row, thread.getName());
                continue;
            }
            if (row.endedAt == ThreadRow.ALIVE) {
                row.endedAt = Tracing.now();
            }
            // Not in the tick in which it is noticed, when an exception that ended it may still be on its way.
            if (row.usedQueue && !row.deathWritten && (row.endedAt < now || finishing)) {
                out.insist(Ration.SHARES);
                long id = row.define(out);
                out.begin("death")
                        .put("thread", id)
                        .put("time", row.endedAt)
                        .put("kind", "thread")
                        .end();
                row.deathWritten = true;
            }
            if (now - row.endedAt > KEPT_AFTER_END) {
                all.remove();
            }
        }
    }

    private void followName(ThreadRow row, String name) throws IOException {
        if (!name.isEmpty() && !name.equals(row.name) && renamings.take()) {
            boolean defined = row.isDefined();
            row.rename(name);
            if (defined) {
                row.define(out);
            }
        }
    }

    private ThreadRow create(
            long id, String name, boolean virtual, boolean daemon, @Nullable Thread thread, boolean matters) {
        String shown = name.isEmpty() ? (virtual ? "virtual-" : "thread-") + id : name;
        if (rows.size() < MOST_ROWS
                && ((virtual ? virtualRows : platformRows).take() || (matters && reservedRows.take()))) {
            ThreadRow row = new ThreadRow(id, shown, virtual, daemon, thread);
            rows.put(id, row);
            return row;
        }
        String pattern = withoutNumbers(shown);
        return groups.size() < MOST_GROUPS || groups.containsKey(key(pattern, virtual))
                ? group(pattern, virtual)
                : unattributed(virtual);
    }

    private ThreadRow group(String name, boolean virtual) {
        ThreadRow group = groups.get(key(name, virtual));
        if (group == null) {
            group = new ThreadRow(-1L - groups.size(), name, virtual, false, null);
            groups.put(key(name, virtual), group);
        }
        return group;
    }

    private static String key(String name, boolean virtual) {
        return (virtual ? "v" : "p").concat(name);
    }

    private static String withoutNumbers(String name) {
        StringBuilder pattern = new StringBuilder();
        for (int index = 0; index < name.length(); index++) {
            if (!Character.isDigit(name.charAt(index))) {
                pattern.append(name.charAt(index));
            } else if (index == 0 || !Character.isDigit(name.charAt(index - 1))) {
                pattern.append('#');
            }
        }
        return pattern.toString();
    }
}
