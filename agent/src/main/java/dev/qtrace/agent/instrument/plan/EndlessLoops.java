package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.control.Items;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.objectweb.asm.ClassReader;

/**
 * Finds the classes in which a thread is in a loop that it may never leave. HotSpot never again compiles a method that
 * was running when its class was retransformed, so such a loop would stay interpreted until the JVM exits.
 *
 * <p>Of the JDK's classes and the pools that have hooks, only a pool's {@code runWorker} is such a loop. In any other
 * class it is each method with a loop, unless it is a queue's operation or serves one: those return.
 */
public final class EndlessLoops {
    private static final String WORKER_LOOP = "runWorker";

    private final Map<String, Plan> plans = new HashMap<>();
    private final Map<String, ClassReader> files = new HashMap<>();

    /** Tells it what a class outside the JDK looks like. Any method of a class that it is not told of counts as a loop. */
    public void describe(ClassReader file, Plan plan) {
        files.put(plan.shape.name, file);
        plans.put(plan.shape.name, plan);
    }

    /** Whether a thread's stack is worth looking at for this class's sake. */
    public static boolean canBeIn(String className) {
        return !Planner.isInJdk(className) || className.equals(Hooks.JDK_POOL);
    }

    /** The looping method in each of the classes that has one. The stacks hold only frames that their threads stay in. */
    public Map<String, String> find(Set<String> classNames, List<StackTraceElement[]> stacks) {
        Map<String, String> found = new HashMap<>();
        for (StackTraceElement[] stack : stacks) {
            boolean inOperation = false;
            for (int index = stack.length - 1; index >= 0; index--) {
                StackTraceElement frame = stack[index];
                String name = frame.getClassName().replace('.', '/');
                Plan plan = plans.get(name);
                boolean endless;
                if (Planner.isInJdk(name) || Hooks.hasHooks(name)) {
                    endless = frame.getMethodName().equals(WORKER_LOOP);
                } else if (plan == null) {
                    inOperation = false;
                    endless = true;
                } else {
                    List<MethodShape> methods = methodsAt(frame, name);
                    inOperation |= !methods.isEmpty() && !Items.any(methods, method -> !isOperation(plan, method));
                    endless = !inOperation && (methods.isEmpty() || Items.any(methods, method -> method.loops));
                }
                if (endless && classNames.contains(name)) {
                    found.put(name, frame.getMethodName());
                }
            }
        }
        return found;
    }

    /** The method that a frame is in, or without a line number all that have its name. */
    private List<MethodShape> methodsAt(StackTraceElement frame, String className) {
        ClassShape shape = new ClassShape(Objects.requireNonNull(files.get(className)), true);
        return Items.filter(
                shape.methods.values(), method -> method.mayBeAt(frame.getMethodName(), frame.getLineNumber()));
    }

    /** JCTools' drain and fill call back until they are told to stop. A Disruptor's poller stops when the ring is empty. */
    private static boolean isOperation(Plan plan, MethodShape method) {
        return plan.callsBack(method) ? plan.vocabulary == Vocabulary.DISRUPTOR : plan.kindOf(method) != null;
    }
}
