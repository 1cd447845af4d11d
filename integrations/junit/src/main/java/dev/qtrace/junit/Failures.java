package dev.qtrace.junit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.opentest4j.MultipleFailuresError;

/** Tells a timeout from other failures, and gives it a longer message. */
final class Failures {
    private static final int MOST_CAUSES = 16;
    private static final Pattern TOO_SLOW = Pattern.compile("execution (timed out after|exceeded timeout of) \\d");

    private Failures() {}

    /** By name, which serves JUnit's, the JDK's, Awaitility's and most others. */
    @SuppressWarnings("PatternMatchingInstanceof") // Compiled for Java 8 too.
    static boolean isTimeout(Throwable failure) {
        if (failure instanceof MultipleFailuresError) {
            return ((MultipleFailuresError) failure).getFailures().stream().anyMatch(Failures::isTimeout);
        }
        // JUnit's own assertions about time do not always have a cause.
        if (failure instanceof AssertionError
                && TOO_SLOW.matcher(String.valueOf(failure.getMessage())).find()) {
            return true;
        }
        Throwable cause = failure;
        for (int depth = 0; cause != null && depth < MOST_CAUSES; depth++, cause = cause.getCause()) {
            if (cause.getClass().getSimpleName().contains("Timeout")) {
                return true;
            }
        }
        return false;
    }

    /** Keeps the type, which reports and other extensions go by. Where it cannot be made anew, the text is attached. */
    static Throwable with(Throwable failure, String text) {
        if (failure.getClass() == MultipleFailuresError.class) {
            return withInLastTimeout((MultipleFailuresError) failure, text);
        }
        String message = Objects.toString(failure.getMessage(), "timed out") + "\n\n" + text + "\n";
        Throwable longer = remake(failure, message);
        if (longer == null || !message.equals(longer.getMessage())) {
            AssertionError attached = new AssertionError(text);
            attached.setStackTrace(new StackTraceElement[0]);
            failure.addSuppressed(attached);
            return failure;
        }
        longer.setStackTrace(failure.getStackTrace());
        for (Throwable suppressed : failure.getSuppressed()) {
            longer.addSuppressed(suppressed);
        }
        return longer;
    }

    /** The failure of {@code assertAll} makes its message of a heading and those of its parts. */
    private static Throwable withInLastTimeout(MultipleFailuresError all, String text) {
        List<Throwable> parts = new ArrayList<>(all.getFailures());
        parts.stream()
                .filter(Failures::isTimeout)
                .reduce((earlier, later) -> later)
                .ifPresent(last -> parts.set(parts.indexOf(last), with(last, text)));
        String heading = String.valueOf(all.getMessage()).split(" \\(\\d+ failures?\\)", 2)[0];
        Throwable longer = new MultipleFailuresError(heading, parts);
        longer.setStackTrace(all.getStackTrace());
        parts.stream()
                .filter(part -> !Arrays.asList(longer.getSuppressed()).contains(part))
                .forEach(longer::addSuppressed);
        return longer;
    }

    private static @Nullable Throwable remake(Throwable failure, String message) {
        Class<? extends Throwable> type = failure.getClass();
        try {
            try {
                return type.getConstructor(String.class, Throwable.class).newInstance(message, failure.getCause());
            } catch (NoSuchMethodException e) {
                Throwable made = type.getConstructor(String.class).newInstance(message);
                return failure.getCause() == null ? made : made.initCause(failure.getCause());
            }
        } catch (ReflectiveOperationException | RuntimeException e) {
            return null;
        }
    }
}
