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
@SuppressWarnings("ReferenceEquality") // A method handle has no other.
public final class Switch {
    private static final MethodHandle CLOSED = handle("min");
    private static final MethodHandle OPEN = handle("max");
    private static final MethodHandle LIGHT = handle("addExact");
    private static final MutableCallSite POSITION = new MutableCallSite(CLOSED);

    private Switch() {}

    @Hot
    public static boolean isOpen() {
        return POSITION.getTarget() != CLOSED;
    }

    /** Whether it is open for {@code detail=light}, where the probes of a queue's operations are behind {@link Gates} too. */
    @Hot
    public static boolean isLight() {
        return POSITION.getTarget() == LIGHT;
    }

    static void set(boolean open, boolean light) {
        MethodHandle position = !open ? CLOSED : light ? LIGHT : OPEN;
        if (position != POSITION.getTarget()) {
            POSITION.setTarget(position);
        }
    }

    /** Any three handles of one type will do. */
    private static MethodHandle handle(String method) {
        try {
            return MethodHandles.publicLookup()
                    .findStatic(Math.class, method, MethodType.methodType(int.class, int.class, int.class));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
