package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.cli.jvm.AgentOptions;
import dev.qtrace.viewer.cli.jvm.Attachment;
import dev.qtrace.viewer.cli.jvm.NoAgent;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The JVMs that {@code watch} put the agent into. Closing ends their traces, and deletes them. */
public final class Attachments implements AutoCloseable {
    /** If {@code watch} is killed the agent stays, and the next {@code watch} goes on with its trace. */
    private static final Duration UNTIL_STOPPED = Duration.ofDays(3650);

    /** Only a buffer, in the JVM's temporary folder: what is worth keeping becomes an incident. */
    private static final String TRACE_SIZE = "32m";

    private final AgentOptions options;
    private final Consumer<String> problems;
    private final List<Attachment> attachments = new ArrayList<>();

    public Attachments(AgentOptions options, Consumer<String> problems) {
        if (options.value("out").isPresent() || options.value("duration").isPresent()) {
            throw new InputException("watch sets the agent's out and duration itself; leave them out of --agent");
        }
        this.options = options.withDefault("maxSize", TRACE_SIZE);
        this.problems = problems;
    }

    /** The trace that the JVM is writing, which is started now if there is none. */
    public Trace traceOf(TargetJvm target) {
        try {
            Attachment attachment = Attachment.start(target, options, UNTIL_STOPPED, null, problems);
            attachments.add(attachment);
            return attachment.trace();
        } catch (NoAgent e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        } catch (Attachment.AlreadyTraced e) {
            return e.trace().orElseThrow(() -> new InputException(String.valueOf(e.getMessage()), e));
        }
    }

    @Override
    public void close() {
        for (Attachment attachment : attachments) {
            attachment.stop(problems);
            attachment.collect();
        }
    }
}
