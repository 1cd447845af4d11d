package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.cli.jvm.AgentOptions;
import dev.qtrace.viewer.cli.jvm.Attachment;
import dev.qtrace.viewer.cli.jvm.Attachment.AlreadyTraced;
import dev.qtrace.viewer.cli.jvm.NoAgent;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The JVMs that {@code watch} put the agent into. Closing ends their traces, and deletes them. */
public record Attachments(AgentOptions options, Consumer<String> problems, List<Attachment> attachments)
        implements AutoCloseable {
    /** If {@code watch} is killed the agent stays, and the next {@code watch} goes on with its trace. */
    private static final Duration UNTIL_STOPPED = Duration.ofDays(3650);

    /** Only a buffer, in the JVM's temporary folder: what is worth keeping becomes an incident. */
    private static final String TRACE_SIZE = "32m";

    public Attachments(AgentOptions options, Consumer<String> problems) {
        this(options.withDefault("maxSize", TRACE_SIZE), problems, new ArrayList<>());
        if (options.value("out").isPresent() || options.value("duration").isPresent()) {
            throw new InputException("watch sets the agent's out and duration itself; leave them out of --agent");
        }
    }

    /** The trace that the JVM is writing, which is started now if there is none. */
    public Trace traceOf(TargetJvm target) throws AlreadyTraced, NoAgent {
        try {
            Attachment attachment = Attachment.start(target, options, UNTIL_STOPPED, null, problems);
            attachments.add(attachment);
            return attachment.trace();
        } catch (AlreadyTraced e) {
            return e.trace().orElseThrow(() -> e);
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
