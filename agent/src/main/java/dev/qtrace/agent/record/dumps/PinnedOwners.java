package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.ThreadLists;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the owner of the monitor that a virtual thread is entering on Java 21 to 23, where the JVM tells neither. There
 * a virtual thread that holds a monitor stays on its carrier, so few threads can be the owner. It is named if it is the
 * only one, or the only one that is not blocked itself and has a frame in the class where the waiter is blocked.
 */
final class PinnedOwners {
    static final boolean APPLIES = JdkField.CARRIER.offset != Fields.ABSENT
            && Fields.find("java.lang.VirtualThread", "blockPermit") == Fields.ABSENT;

    private PinnedOwners() {}

    static void infer(List<Snapshot> waiters, List<Thread> virtual, List<HeldMonitor> held) {
        List<Snapshot> mounted = new ArrayList<>();
        for (Thread thread : virtual) {
            if (VirtualThreads.carrierOf(thread) != null) {
                mounted.add(new Snapshot(thread, BaseMethods.state(thread), BaseMethods.stack(thread)));
            }
        }
        for (Snapshot waiter : waiters) {
            if (JdkInternals.isVirtual(waiter.thread)
                    && waiter.frames.elements.length > 0
                    && BaseMethods.state(waiter.thread) == Thread.State.BLOCKED) {
                waiter.waitsFor(ownerFor(waiter, mounted, held), "monitor");
                nameMonitor(waiter, held);
            }
        }
    }

    /** It is known where the owner is a platform thread that holds only one. */
    private static void nameMonitor(Snapshot waiter, List<HeldMonitor> held) {
        List<HeldMonitor> owned = Items.filter(held, monitor -> monitor.owner == waiter.owner);
        if (!owned.isEmpty() && !Items.any(owned, monitor -> monitor.hash != owned.get(0).hash)) {
            waiter.blocker = owned.get(0).className;
            waiter.monitor = owned.get(0).hash;
        }
    }

    private static @Nullable Thread ownerFor(Snapshot waiter, List<Snapshot> mounted, List<HeldMonitor> held) {
        String className = waiter.frames.elements[0].getClassName();
        List<Thread> others = new ArrayList<>();
        List<Thread> nearby = new ArrayList<>();
        for (Snapshot other : mounted) {
            if (other.thread != waiter.thread) {
                others.add(other.thread);
                // Those that are blocked as well mostly wait for the same thread.
                if (other.state != Thread.State.BLOCKED && hasFrameIn(other.frames, className)) {
                    nearby.add(other.thread);
                }
            }
        }
        for (HeldMonitor monitor : held) {
            // Idle threads of the JDK hold private monitors, as around a selector or a stream.
            if (Frames.isInJdk(className) || !Frames.isInJdk(monitor.enteredIn)) {
                ThreadLists.addOnce(others, monitor.owner);
            }
            if (Frames.nestOf(monitor.enteredIn).equals(Frames.nestOf(className))) {
                ThreadLists.addOnce(nearby, monitor.owner);
            }
        }
        return others.size() == 1 ? others.get(0) : nearby.size() == 1 ? nearby.get(0) : null;
    }

    private static boolean hasFrameIn(Frames frames, String className) {
        String nest = Frames.nestOf(className);
        return Items.any(
                frames.elements, frame -> Frames.nestOf(frame.getClassName()).equals(nest));
    }
}
