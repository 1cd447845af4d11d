package dev.qtrace.viewer.cli.options;

import dev.qtrace.viewer.cli.jvm.AgentOptions;
import dev.qtrace.viewer.trace.InputException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** {@code -o} and {@code --agent}, for every command that starts the agent. */
public final class RecordingOptions {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "TRACE",
            description = "Where to keep the trace. %%p is the JVM's pid; .gz compresses.")
    private @Nullable Path out;

    @Option(
            names = "--agent",
            paramLabel = "OPTIONS",
            description = "Options for the agent, such as detail=full,maxSize=64m.")
    private List<String> agentOptions = new ArrayList<>();

    public AgentOptions agent() {
        return AgentOptions.parse(agentOptions);
    }

    /** {@code --duration}, or else the agent option of that name. */
    public Duration duration(@Nullable Duration given, Duration otherwise) {
        Duration duration = given != null ? given : agentDuration().orElse(otherwise);
        if (duration.toMillis() == 0) {
            throw new InputException("--duration must be more than 0");
        }
        return duration;
    }

    private Optional<Duration> agentDuration() {
        try {
            return agent().value("duration").map(new TimeConverter()::convert);
        } catch (TypeConversionException e) {
            throw new InputException("--agent duration: " + e.getMessage(), e);
        }
    }

    public Optional<Path> out() {
        return Optional.ofNullable(out).or(() -> agent().value("out").map(Path::of));
    }
}
