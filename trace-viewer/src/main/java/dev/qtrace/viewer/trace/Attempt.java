package dev.qtrace.viewer.trace;

import java.io.IOException;
import java.nio.file.Path;

/** A step on files that may fail, and the two things that callers do about that. */
@FunctionalInterface
public interface Attempt<T> {
    T make() throws IOException;

    /** Returns the step's result, or throws an {@link InputException} such as {@code cannot write x.html: permission denied}. */
    static <T> T to(String verb, Path file, Attempt<T> step) {
        try {
            return step.make();
        } catch (IOException e) {
            throw InputException.cannot(verb, file, e);
        }
    }

    /** Returns the step's result, or {@code otherwise} if it fails. */
    static <T> T orElse(Attempt<T> step, T otherwise) {
        try {
            return step.make();
        } catch (IOException e) {
            return otherwise;
        }
    }
}
