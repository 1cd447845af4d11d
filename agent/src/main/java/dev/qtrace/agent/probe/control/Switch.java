package dev.qtrace.agent.probe.control;

import dev.qtrace.agent.probe.jvm.Hot;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;

/**
 * The one switch in front of all probes. Classes keep their probes for good, so a closed probe must cost nothing.
 *
 * <p>The switch is the target of a call site that is never called. HotSpot's compilers take such a target for a constant,
 * and compile their code again when it changes. So compiled code has either the probe or nothing at all.
 */
public final class Switch {
    private static final MethodHandle CLOSED = handle("min");
    private static final MethodHandle OPEN = handle("max");
    private static final MutableCallSite POSITION = new MutableCallSite(CLOSED);

    private Switch() {}

    @Hot
    @SuppressWarnings("ReferenceEquality") // A method handle has no other.
    public static boolean isOpen() {
        return POSITION.getTarget() == OPEN;
    }

    static void set(boolean open) {
        if (open != isOpen()) {
            POSITION.setTarget(open ? OPEN : CLOSED);
        }
    }

    /** Any two handles of one type will do. */
    private static MethodHandle handle(String method) {
        try {
            return MethodHandles.publicLookup()
                    .findStatic(Math.class, method, MethodType.methodType(int.class, int.class, int.class));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
