package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import java.lang.management.LockInfo;
import java.lang.management.ManagementFactory;
import java.lang.management.MonitorInfo;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/** What only {@code java.management} can tell. A runtime may lack that module, so no other class names it. */
final class ManagedThreads {
    private static final int MOST_SEARCHED = 1000;

    /** Kept, since reflection generates a class for a method that is called often. */
    private static final ThreadMXBean BEAN = findBean();

    private final boolean measuresCpu = BEAN.isThreadCpuTimeSupported();

    /** The public factory loads 80 more classes, and settles the security properties before the application can. */
    private static ThreadMXBean findBean() {
        try {
            return (ThreadMXBean) Class.forName("sun.management.ManagementFactoryHelper")
                    .getMethod("getThreadMXBean")
                    .invoke(null);
        } catch (ReflectiveOperationException notHotSpot) {
            return ManagementFactory.getThreadMXBean();
        }
    }

    /** Negative if unknown. */
    long cpuNanos(long id) {
        return measuresCpu ? BEAN.getThreadCpuTime(id) : -1;
    }

    /** Adds the monitors that platform threads hold. It walks their whole stacks at one safepoint. */
    void findHeld(Collection<Thread> platform, List<HeldMonitor> held) {
        if (!BEAN.isObjectMonitorUsageSupported()) {
            return;
        }
        List<Thread> all = Items.filter(platform, thread -> !VirtualThreads.isCarrying(thread));
        List<Thread> threads = all.subList(0, Math.min(all.size(), MOST_SEARCHED));
        ThreadInfo[] infos = BEAN.getThreadInfo(idsOf(threads), true, false);
        for (int index = 0; index < infos.length; index++) {
            for (MonitorInfo monitor : infos[index] == null ? new MonitorInfo[0] : infos[index].getLockedMonitors()) {
                StackTraceElement frame = monitor.getLockedStackFrame();
                String enteredIn = frame == null ? "" : frame.getClassName();
                held.add(new HeldMonitor(
                        threads.get(index), monitor.getClassName(), monitor.getIdentityHashCode(), enteredIn));
            }
        }
    }

    /** The JVM calls a blocked thread runnable if it finds no owner, and it finds no virtual thread that is unmounted. */
    private Thread.State stateOf(Thread thread, ThreadInfo info) {
        if (info.getThreadState() != Thread.State.RUNNABLE
                || !VirtualThreads.exist()
                || BaseMethods.state(thread) != Thread.State.BLOCKED) {
            return info.getThreadState();
        }
        // One that has blocked only since the dump was running then.
        ThreadInfo again = BEAN.getThreadInfo(JdkInternals.id(thread));
        return again != null && again.getBlockedCount() == info.getBlockedCount()
                ? Thread.State.BLOCKED
                : Thread.State.RUNNABLE;
    }

    private static long[] idsOf(List<Thread> threads) {
        long[] ids = new long[threads.size()];
        for (int index = 0; index < ids.length; index++) {
            ids[index] = JdkInternals.id(threads.get(index));
        }
        return ids;
    }

    /** Dumps platform threads: all at one safepoint, or at none if {@code depth} is 0. */
    void dump(List<Thread> threads, int depth, Map<Long, Snapshot> snapshots) {
        long[] ids = idsOf(threads);
        ThreadInfo[] infos = BEAN.getThreadInfo(ids, depth);
        for (int index = 0; index < ids.length; index++) {
            ThreadInfo info = infos[index];
            if (info == null) {
                continue;
            }
            Snapshot snapshot =
                    new Snapshot(threads.get(index), stateOf(threads.get(index), info), info.getStackTrace());
            snapshot.blockedCount = info.getBlockedCount();
            snapshot.waitedCount = info.getWaitedCount();
            LockInfo lock = info.getLockInfo();
            if (lock != null) {
                snapshot.blocker = lock.getClassName();
                snapshot.monitor = lock.getIdentityHashCode();
            }
            // Whoever holds a monitor is not what a thread in Object.wait waits for.
            if (snapshot.state == Thread.State.BLOCKED || LockSupport.getBlocker(snapshot.thread) != null) {
                snapshot.ownerId = Math.max(info.getLockOwnerId(), 0);
            }
            snapshots.put(ids[index], snapshot);
        }
    }
}
