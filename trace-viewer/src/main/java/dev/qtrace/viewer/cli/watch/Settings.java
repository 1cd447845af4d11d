package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.render.terminal.Terminal;
import java.util.List;

/**
 * What is the same for every trace that is watched.
 *
 * @param mostQueues the names in each JVM that get metrics of their own
 * @param applicationPackages {@code --app}; when it is empty, the model guesses
 */
public record Settings(IncidentFolder incidents, int mostQueues, List<String> applicationPackages, Terminal terminal) {}
