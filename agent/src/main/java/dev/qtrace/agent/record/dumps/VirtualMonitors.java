package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.RecentThreads;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Adds to a dump what {@code java.management} cannot tell: the monitors that virtual threads wait for, and the owners of
 * those and of the monitors that unmounted threads hold. The JVM names no such owner, so threads are asked in turn.
 */
final class VirtualMonitors {
    private static final int MOST_REMEMBERED = 16;
    private static final int FIRST_WITH_SNAPSHOTS = 25;

    private final @Nullable MonitorReader reader = MonitorReader.find();
    private final @Nullable ManagedThreads managed;

    /** Microseconds for searches: after a first burst, 0.5% of the time. */
    private final Budget time = new Budget(200_000, 5000);

    /** Those that were found to be owners. */
    private final RecentThreads remembered = new RecentThreads();

    private int cursor;

    VirtualMonitors(@Nullable ManagedThreads managed) {
        this.managed = managed;
        if (reader == null && Fields.JAVA >= FIRST_WITH_SNAPSHOTS) {
            Event.Notice.post(
                    "internal-missing",
                    "this JVM lacks " + MonitorReader.SNAPSHOT + ", so the monitors of virtual threads may be missing");
        }
    }

    void explain(Collection<Snapshot> snapshots, Owners owners) {
        List<Snapshot> unexplained =
                Items.filter(snapshots, snapshot -> snapshot.state == Thread.State.BLOCKED && snapshot.owner == null);
        if (unexplained.isEmpty()
                || (!hasVirtual(unexplained)
                        && (reader == null || owners.virtual().isEmpty()))) {
            return;
        }
        List<Thread> known = new ArrayList<>();
        remembered.addLiveTo(known);
        for (int latest = known.size() - 1; latest >= 0; latest--) {
            ask(known.get(latest), unexplained);
        }
        long start = Tracing.now();

        if (!unexplained.isEmpty() && time.available() > 0) {
            search(unexplained, owners, start + time.available() * 1000L / 4);
            // A long pause is the machine's or the collector's, not the search's.
            time.spend((int) Math.min((Tracing.now() - start) / 1000, 50_000));
        }
    }

    /** Names the monitor that a virtual thread is entering or waiting on, or that an unmounted one holds. */
    void identify(Snapshot snapshot) {
        boolean atMonitor =
                snapshot.state == Thread.State.BLOCKED || snapshot.frames.contains("java.lang.Object", "wait");
        Object awaited = atMonitor && reader != null ? reader.awaitedBy(snapshot.thread) : null;
        if (awaited != null
                && BaseMethods.state(snapshot.thread) == snapshot.state
                && LockSupport.getBlocker(snapshot.thread) == null) {
            snapshot.blocker = awaited.getClass().getName();
            snapshot.monitor = System.identityHashCode(awaited);
        }
    }

    private void search(List<Snapshot> unexplained, Owners owners, long deadline) {
        if (reader == null && !PinnedOwners.APPLIES) {
            return;
        }
        List<HeldMonitor> held = new ArrayList<>();
        if (managed != null && hasVirtual(unexplained)) {
            managed.findHeld(owners.platform().values(), held);
        }
        if (reader == null) {
            PinnedOwners.infer(unexplained, owners.virtual(), held);
            return;
        }
        for (HeldMonitor monitor : held) {
            attribute(monitor.className, monitor.hash, monitor.owner, unexplained);
        }
        // A search that runs out of time goes on from there the next time.
        List<Thread> virtual = owners.virtual();
        for (int asked = 0; asked < virtual.size() && !unexplained.isEmpty(); asked++) {
            if (asked >= MOST_REMEMBERED && Tracing.now() > deadline) {
                return;
            }
            cursor = (cursor + 1) % virtual.size();
            ask(virtual.get(cursor), unexplained);
        }
    }

    private void ask(Thread thread, List<Snapshot> unexplained) {
        if (reader != null && !unexplained.isEmpty() && thread.isAlive()) {
            for (Object monitor : reader.heldBy(thread)) {
                attribute(monitor.getClass().getName(), System.identityHashCode(monitor), thread, unexplained);
            }
        }
    }

    private void attribute(String className, int hash, Thread owner, List<Snapshot> unexplained) {
        for (Iterator<Snapshot> all = unexplained.iterator(); all.hasNext(); ) {
            Snapshot waiter = all.next();
            if (waiter.monitor == hash && className.equals(waiter.blocker)) {
                waiter.waitsFor(owner, "monitor");
                all.remove();
                remembered.add(JdkInternals.id(owner), new WeakReference<>(owner), MOST_REMEMBERED);
            }
        }
    }

    private static boolean hasVirtual(List<Snapshot> snapshots) {
        return Items.any(snapshots, snapshot -> JdkInternals.isVirtual(snapshot.thread));
    }
}
