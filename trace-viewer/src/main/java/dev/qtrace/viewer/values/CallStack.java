package dev.qtrace.viewer.values;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Frames, innermost first, without the agent's own. */
public record CallStack(List<Frame> frames) {
    public static final CallStack UNKNOWN = new CallStack(List.of());

    public boolean isEmpty() {
        return frames.isEmpty();
    }

    public Optional<Frame> innermost(Predicate<Frame> wanted) {
        for (Frame frame : frames) {
            if (wanted.test(frame)) {
                return Optional.of(frame);
            }
        }
        return Optional.empty();
    }

    public boolean has(Predicate<Frame> wanted) {
        return innermost(wanted).isPresent();
    }

    /** Whether the thread is somewhere in the method of {@code frame}, at any line. */
    public boolean isInside(Frame frame) {
        return has(frame::sameMethod);
    }

    /** The frames that {@code frame} called, innermost first; all of them if it is not in this stack. */
    public List<Frame> above(@Nullable Frame frame) {
        int index = frame == null ? -1 : frames.indexOf(frame);
        return index < 0 ? frames : frames.subList(0, index);
    }

    public List<String> lines() {
        return frames.stream().map(Frame::toString).toList();
    }

    public static CallStack of(Frame frame) {
        return new CallStack(List.of(frame));
    }

    /** The frames outside the JDK, innermost first. */
    public List<Frame> outsideJdk() {
        return frames.stream().filter(frame -> !frame.isJdk()).toList();
    }

    /** The innermost frame outside the JDK. */
    public Optional<Frame> caller() {
        return innermost(frame -> !frame.isJdk());
    }

    /** Whether it passes through a method of the JDK that has one of these names. */
    public boolean callsJdk(String... methodNames) {
        List<String> names = List.of(methodNames);
        return has(frame -> names.contains(frame.methodName()) && frame.isJdk());
    }

    /** Whether it is in the frame's method, at the frame's line or a later one. */
    public boolean hasReached(Frame line) {
        return has(frame -> frame.sameMethod(line) && frame.line() >= line.line());
    }

    /** Whether it is in the frame's method, at an earlier line. */
    public boolean isBefore(Frame line) {
        return has(frame -> frame.sameMethod(line) && frame.line() < line.line());
    }

    public boolean isDeeperThan(CallStack other) {
        return frames.size() > other.frames.size();
    }

    /** Whether {@code later} is further down in a method that this stack is in. */
    public boolean precedes(CallStack later) {
        return has(one -> !one.isJdk()
                && !later.has(one::equals)
                && later.has(other -> other.sameMethod(one) && other.line() > one.line()));
    }
}
