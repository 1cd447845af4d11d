package dev.qtrace.agent.record.jvm;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A question whose answer may need one of the application's locks. Its fields are safe to read once it is done. */
public abstract class Lookup {
    /** The loaded class that it is about; empty if it needs none. */
    protected String className = "";

    public volatile boolean done;

    /** A failure leaves the answer unknown. */
    public final void answer(@Nullable Class<?> type) {
        try {
            run(type);
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError unknown) {
            return;
        } finally {
            done = true;
        }
    }

    protected abstract void run(@Nullable Class<?> type) throws IOException, ReflectiveOperationException;
}
