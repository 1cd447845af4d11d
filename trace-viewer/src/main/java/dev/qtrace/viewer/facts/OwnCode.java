package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Tells the application's frames from those of the JDK and of libraries. */
public final class OwnCode {
    private final Predicate<Frame> owns;
    private final Function<CallStack, Optional<Frame>> innermost;
    private final IdentityHashMap<CallStack, Optional<Frame>> known = new IdentityHashMap<>();

    public OwnCode(Predicate<Frame> owns, Function<CallStack, Optional<Frame>> innermost) {
        this.owns = owns;
        this.innermost = innermost;
    }

    public boolean owns(Frame frame) {
        return owns.test(frame);
    }

    /** A lambda's class belongs to the class that it is written in. */
    public boolean ownsClass(@Nullable String className) {
        return className != null && owns(new Frame(className.split("\\$\\$Lambda", -1)[0], "", ""));
    }

    /**
     * The innermost frame of the application. A frame that only calls another class's {@code run}, as a thread factory's
     * wrapper does, is none: the loop above it is a library's.
     */
    public Optional<Frame> place(CallStack stack) {
        return known.computeIfAbsent(
                stack,
                unused -> innermost.apply(stack).filter(frame -> {
                    List<Frame> called = stack.above(frame);
                    return called.isEmpty()
                            || !called.get(called.size() - 1).methodName().equals("run");
                }));
    }

    /** {@code com.acme.Store.save}; empty for a stack that has no {@link #place}. */
    public String method(CallStack stack) {
        return place(stack).map(Frame::method).orElse("");
    }

    public boolean isIn(CallStack stack) {
        return place(stack).isPresent();
    }

    /** The frames of libraries between the JDK's and the application's, innermost first. */
    public List<Frame> libraryCalls(CallStack stack) {
        return stack.above(place(stack).orElse(null)).stream()
                .filter(frame -> !frame.isJdk())
                .toList();
    }

    /** Whether a library stands between the JDK and the application, or there is only a library. */
    public boolean isInLibrary(CallStack stack) {
        return !libraryCalls(stack).isEmpty();
    }

    /** Whether both stacks are inside one method of the application, so that one call may have led to both. */
    public boolean shareAMethod(CallStack one, CallStack other) {
        return one.has(frame -> owns(frame) && other.isInside(frame));
    }

    public boolean isAt(CallStack stack, Frame frame) {
        return place(stack).equals(Optional.of(frame));
    }
}
