package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.control.Text;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** The calls in a queue's code that are rewritten or counted. */
public enum CallSite {
    /** {@code lock}, {@code lockInterruptibly} or a timed {@code tryLock}, if the receiver is a {@code Lock}. */
    LOCK("LockProbes", "Ljava/util/concurrent/locks/Lock;"),
    /** {@code unlock} or {@code tryLock()}: neither waits, so they matter only as steps. */
    LOCK_STEP(LOCK.probes, LOCK.receiver),
    CONDITION("ConditionProbes", "Ljava/util/concurrent/locks/Condition;"),
    MONITOR("MonitorProbes", "Ljava/lang/Object;"),
    TIMED_WAIT("MonitorProbes", "Ljava/util/concurrent/TimeUnit;"),
    PARK("ParkProbes", ""),
    SLEEP("", ""),
    SPIN("", ""),
    /** Returns whether it won. */
    CAS("", ""),
    /** Returns the value that it found. */
    EXCHANGE("", "");

    private static final String TIMEOUT = "JLjava/util/concurrent/TimeUnit;";
    private static final String LOCKS = "java/util/concurrent/locks/";

    private static final List<String> LOCK_CALLS =
            Arrays.asList("lock()V", "lockInterruptibly()V", "tryLock(" + TIMEOUT + ")Z");
    private static final List<String> LOCK_STEP_CALLS = Arrays.asList("unlock()V", "tryLock()Z");
    private static final List<String> CONDITION_CALLS = Arrays.asList(
            "await()V",
            "awaitUninterruptibly()V",
            "awaitNanos(J)J",
            "await(" + TIMEOUT + ")Z",
            "awaitUntil(Ljava/util/Date;)Z",
            "signal()V",
            "signalAll()V");
    private static final List<String> MONITOR_CALLS =
            Arrays.asList("wait()V", "wait(J)V", "wait(JI)V", "notify()V", "notifyAll()V");

    /** The class of the probe that stands in for the call; empty if the call stays. */
    public final String probes;

    /** The descriptor by which that probe takes the receiver; empty for a static call. */
    public final String receiver;

    CallSite(String probes, String receiver) {
        this.probes = probes;
        this.receiver = receiver;
    }

    public static @Nullable CallSite of(int opcode, String owner, String name, String descriptor) {
        if (isCasName(name)) {
            return casKind(name, descriptor);
        }
        if (opcode == Opcodes.INVOKESTATIC) {
            return staticKind(owner, name);
        }
        String call = name.concat(descriptor);
        if (MONITOR_CALLS.contains(call)) {
            return MONITOR;
        }
        if (opcode == Opcodes.INVOKESPECIAL) {
            return null;
        }
        if (owner.equals("java/util/concurrent/TimeUnit")) {
            return name.equals("timedWait") ? TIMED_WAIT : name.equals("sleep") ? SLEEP : null;
        }
        if (owner.startsWith(LOCKS) && owner.contains("Condition") && CONDITION_CALLS.contains(call)) {
            return CONDITION;
        }
        return LOCK_CALLS.contains(call) ? LOCK : LOCK_STEP_CALLS.contains(call) ? LOCK_STEP : null;
    }

    /** A CAS, or a method that only wraps one. A wrapped CAS is counted where the wrapper is called. */
    static boolean isCasName(String name) {
        return Text.startsWithAny(name, "compareAnd", "weakCompareAnd", "cmpEx")
                || (name.startsWith("cas") && name.length() > 3 && Character.isUpperCase(name.charAt(3)));
    }

    private static @Nullable CallSite casKind(String name, String descriptor) {
        if (!name.startsWith("cmpEx") && !name.startsWith("compareAndExchange")) {
            return descriptor.endsWith(")Z") ? CAS : null;
        }
        Type[] arguments = Type.getArgumentTypes(descriptor);
        boolean ofObjects = arguments.length >= 2
                && MethodShape.isObject(Type.getReturnType(descriptor))
                && MethodShape.isObject(arguments[arguments.length - 1])
                && MethodShape.isObject(arguments[arguments.length - 2]);
        return ofObjects ? EXCHANGE : null;
    }

    private static @Nullable CallSite staticKind(String owner, String name) {
        if (owner.equals(LOCKS + "LockSupport")) {
            return name.equals("park") || name.equals("parkNanos") || name.equals("unpark")
                    ? PARK
                    : name.equals("parkUntil") ? SLEEP : null;
        }
        if (name.equals("onSpinWait")) {
            return SPIN;
        }
        if (owner.equals("java/lang/Thread")) {
            return name.equals("sleep") ? SLEEP : name.equals("yield") ? SPIN : null;
        }
        return null;
    }
}
