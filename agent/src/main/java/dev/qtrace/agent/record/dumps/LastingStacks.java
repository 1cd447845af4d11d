package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Finds the frames that threads stay in: the outer part of a stack that is the same in several looks. */
public final class LastingStacks {
    private static final int LOOKS = 3;
    private static final long BETWEEN_LOOKS = 20 * Nanos.MILLISECOND;

    /** Each dump stops the application, for longer with more threads. */
    private static final int THREADS_IN_A_DUMP = 64;

    /** These are dumped one by one, which is quicker than to load the management beans. A JVM starts with fewer. */
    private static final int FEW_THREADS = 16;

    private static final int MOST_ALIKE = 4;
    private static final int MOST_VIRTUAL = 5000;

    private LastingStacks() {}

    /** Returns that part, innermost frame first, of the stacks that have a frame in a class with one of these internal names. */
    public static List<StackTraceElement[]> in(Set<String> classNames) {
        List<Thread> threads = new ArrayList<>(ThisJvm.threads());
        threads.addAll(VirtualThreads.live(MOST_VIRTUAL));
        ThreadDumps dumps = threads.size() > FEW_THREADS ? ThreadDumps.ready() : new ThreadDumps();
        Map<Long, StackTraceElement[]> lasting = new HashMap<>();
        for (int look = 0; look < LOOKS && !threads.isEmpty(); look++) {
            LockSupport.parkNanos(look == 0 ? 0 : BETWEEN_LOOKS);
            Map<Long, StackTraceElement[]> earlier = lasting;
            lasting = new HashMap<>();
            // Of a pool's many workers with one stack, a few stand for all, in case one ends.
            Map<Long, Integer> alike = new HashMap<>();
            List<Thread> suspects = new ArrayList<>();
            for (int from = 0; from < threads.size(); from += THREADS_IN_A_DUMP) {
                List<Thread> some = threads.subList(from, Math.min(from + THREADS_IN_A_DUMP, threads.size()));
                for (Snapshot snapshot : dumps.take(some).values()) {
                    long id = JdkInternals.id(snapshot.thread);
                    StackTraceElement[] part = commonOuterPart(snapshot.frames.elements, earlier.get(id));
                    int others = alike.getOrDefault(snapshot.frames.hash, 0);
                    if (others < MOST_ALIKE && hasFrameIn(part, classNames)) {
                        alike.put(snapshot.frames.hash, others + 1);
                        lasting.put(id, part);
                        suspects.add(snapshot.thread);
                    }
                }
            }
            threads = suspects;
        }
        return new ArrayList<>(lasting.values());
    }

    private static StackTraceElement[] commonOuterPart(
            StackTraceElement[] stack, StackTraceElement @Nullable [] earlier) {
        if (earlier == null) {
            return stack;
        }
        int common = 0;
        while (common < Math.min(stack.length, earlier.length)
                && isSameMethod(stack[stack.length - 1 - common], earlier[earlier.length - 1 - common])) {
            common++;
        }
        return Arrays.copyOfRange(stack, stack.length - common, stack.length);
    }

    private static boolean isSameMethod(StackTraceElement one, StackTraceElement other) {
        return one.getMethodName().equals(other.getMethodName())
                && one.getClassName().equals(other.getClassName());
    }

    private static boolean hasFrameIn(StackTraceElement[] stack, Set<String> classNames) {
        return Items.any(
                stack, frame -> classNames.contains(frame.getClassName().replace('.', '/')));
    }
}
