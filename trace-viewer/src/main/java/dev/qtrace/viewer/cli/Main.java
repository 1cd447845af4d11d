package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.console.SystemTerminal;
import dev.qtrace.viewer.cli.jvm.Attachment.AlreadyTraced;
import dev.qtrace.viewer.cli.jvm.NoAgent;
import dev.qtrace.viewer.cli.options.TimeConverter;
import dev.qtrace.viewer.cli.os.Encoding;
import dev.qtrace.viewer.cli.os.JvmFlags;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.trace.InputException;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jline.utils.Levenshtein;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code qtrace} command.  */
@Command(
        name = "qtrace",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        sortOptions = false,
        sortSynopsis = false,
        usageHelpAutoWidth = true,
        description = "Finds which queue stalls a JVM, why, and in which line of code.")
public record Main(Terminal terminal) {
    private static final int MOST_TYPOS = 2;

    private static final List<Class<?>> COMMANDS = List.of(
            RunCommand.class,
            AttachCommand.class,
            DetachCommand.class,
            ReportCommand.class,
            ViewCommand.class,
            StepsCommand.class,
            TopCommand.class,
            WatchCommand.class,
            DiffCommand.class,
            ExportCommand.class);

    private static final List<Class<?>> ABOUT_COMMANDS =
            List.of(CompletionCommand.class, CommandLine.HelpCommand.class);

    public static void main(String[] arguments) {
        SystemTerminal system = new SystemTerminal();
        int status = execute(system.terminal(), arguments);
        System.exit(system.lostOutput()
                .map(cause -> refuse(system.terminal(), "cannot write the output: " + cause))
                .orElse(status));
    }

    /** Runs one command and returns its exit status. */
    public static int execute(Terminal terminal, String... arguments) {
        CommandLine commandLine = new CommandLine(new Main(terminal));
        String version = Objects.toString(Main.class.getPackage().getImplementationVersion(), "(not packaged)");
        // A subcommand inherits the version when it is added.
        commandLine.getCommandSpec().version("qtrace " + version);
        commandsFor(arguments).forEach(commandLine::addSubcommand);
        commandLine
                .registerConverter(Duration.class, new TimeConverter())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setTrimQuotes(false)
                .setOut(terminal.out())
                .setErr(terminal.err())
                .setColorScheme(CommandLine.Help.defaultColorScheme(
                        Ansi.valueOf(terminal.colors().name())))
                .setParameterExceptionHandler((failure, unused) -> refuse(terminal, describeUsage(failure)))
                .setExecutionExceptionHandler((failure, command, parsed) -> refuse(terminal, describe(failure)));
        // The command's own options are not ours, with or without a -- before it.
        Optional.ofNullable(commandLine.getSubcommands().get("run")).ifPresent(run -> run.setStopAtPositional(true));
        try {
            if (arguments.length == 0) {
                commandLine.usage(terminal.err());
                return Subcommand.BAD_INPUT;
            }
            Optional<String> garbled = Encoding.complaint(arguments);
            if (garbled.isPresent()) {
                return refuse(terminal, garbled.get());
            }
            return commandLine.execute(withCommand(commandLine, arguments));
        } catch (OutOfMemoryError e) {
            return refuse(terminal, "out of memory; select less with --from and --to, or give java a larger -Xmx");
        } finally {
            terminal.out().flush();
            terminal.err().flush();
        }
    }

    /** Reading every command's options would slow each start, so a command that is named stands alone. */
    private static List<Class<?>> commandsFor(String[] arguments) {
        for (Class<?> command : COMMANDS) {
            if (arguments.length > 0
                    && command.getAnnotation(Command.class).name().equals(arguments[0])) {
                return List.of(command);
            }
        }
        return Stream.concat(COMMANDS.stream(), ABOUT_COMMANDS.stream()).toList();
    }

    /** A trace in the command's place asks for its report. */
    private static String[] withCommand(CommandLine commandLine, String[] arguments) {
        String first = arguments[0];
        boolean isTrace = !commandLine.getSubcommands().containsKey(first)
                && !JvmFlags.isJavaLauncher(first)
                && (new File(first).exists() || first.matches("[^-].*\\.jsonl(\\.gz)?"));
        return isTrace
                ? Stream.concat(Stream.of("report"), Stream.of(arguments)).toArray(String[]::new)
                : arguments;
    }

    private static int refuse(Terminal terminal, String cause) {
        terminal.tell(cause);
        return Subcommand.BAD_INPUT;
    }

    private static String describeUsage(ParameterException failure) {
        String message = Objects.toString(failure.getMessage(), "bad usage");
        if (failure instanceof UnmatchedArgumentException unmatched) {
            String word = unmatched.getUnmatched().get(0);
            if (failure.getCommandLine().getParent() == null && !unmatched.isUnknownOption()) {
                Optional<String> hint =
                        meant(word, failure.getCommandLine()).map(command -> "; did you mean " + command + "?");
                message = "Unknown command: '" + word + "'" + hint.orElse("");
            } else if (!unmatched.getSuggestions().isEmpty()) {
                message += "; did you mean " + unmatched.getSuggestions().get(0) + "?";
            }
        }
        return message + " (see " + failure.getCommandLine().getCommandSpec().qualifiedName() + " --help)";
    }

    /** picocli's own suggestion can be a command that has two letters in common with the word. */
    private static Optional<String> meant(String word, CommandLine root) {
        if (word.matches("\\d+")) {
            return Optional.of("attach " + word);
        }
        if (JvmFlags.isJavaLauncher(word)) {
            return Optional.of("run -- " + word + " ...");
        }
        return root.getSubcommands().keySet().stream()
                .filter(command -> command.startsWith(word) || Levenshtein.distance(command, word) <= MOST_TYPOS)
                .min(Comparator.comparingInt(
                        command -> command.startsWith(word) ? 0 : Levenshtein.distance(command, word)));
    }

    static String describe(Exception failure) {
        Throwable cause = failure instanceof UncheckedIOException unchecked ? unchecked.getCause() : failure;
        if (cause instanceof InputException || cause instanceof NoAgent || cause instanceof AlreadyTraced) {
            return String.valueOf(cause.getMessage());
        }
        if (cause instanceof FileSystemException onFile) {
            return onFile.getFile() + ": " + InputException.reason(onFile);
        }
        if (cause instanceof IOException inputOutput) {
            return InputException.reason(inputOutput);
        }
        StackTraceElement[] stack = failure.getStackTrace();
        return "internal error: " + failure + (stack.length == 0 ? "" : " at " + stack[0]);
    }
}
