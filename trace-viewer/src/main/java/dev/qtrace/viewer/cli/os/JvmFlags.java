package dev.qtrace.viewer.cli.os;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The flags that a JVM was started with, from its environment, its command line and the files that those name. */
public final class JvmFlags {
    private static final Pattern WORD = Pattern.compile("(?:[^\\s\"']++|\"[^\"]*+\"|'[^']*+')++");
    private static final Pattern QUOTED = Pattern.compile("\"([^\"]*+)\"|'([^']*+)'");
    private static final Pattern COMMENT = Pattern.compile("(?m)(^|\\h)#.*");
    private static final String OPTIONS_FILE = "-XX:VMOptionsFile=";
    private static final String SETTINGS_FILE = "-XX:Flags=";
    private static final int LARGEST_FILE = 4 << 20;
    private static final Set<String> FLAGS_WITH_VALUE = Set.of(
            "-cp",
            "-classpath",
            "--class-path",
            "-p",
            "--module-path",
            "--upgrade-module-path",
            "--add-modules",
            "--limit-modules",
            "--add-opens",
            "--add-exports",
            "--add-reads",
            "--patch-module",
            "--enable-native-access",
            "--source");

    private final Proc proc;
    private final Instant started;
    /** Those that win come last. */
    private final List<String> flags = new ArrayList<>();

    private @Nullable String doubt;

    JvmFlags(Proc proc, Instant started) {
        this.proc = proc;
        this.started = started;
        if (!isJavaLauncher(proc.link("exe").replace(" (deleted)", ""))) {
            doubt = "a launcher other than java may have given it any flag";
        }
        values(proc.variable("JAVA_TOOL_OPTIONS")).forEach(this::add);
        List<String> given = new ArrayList<>(values(proc.variable("JDK_JAVA_OPTIONS")));
        proc.arguments().stream().skip(1).forEach(given::add);
        List<String> arguments = new ArrayList<>();
        for (String argument : given) {
            // What follows the main class is the program's own.
            boolean isFile = argument.startsWith("@") && mainIndex(arguments) == arguments.size();
            arguments.addAll(isFile ? inFile(argument.substring(1)) : List.of(argument));
        }
        arguments.subList(0, mainIndex(arguments)).forEach(this::add);
        values(proc.variable("_JAVA_OPTIONS")).forEach(this::add);
    }

    /** The words of a variable such as {@code JAVA_TOOL_OPTIONS}, with their quotes. */
    public static List<String> words(String text) {
        return WORD.matcher(text).results().map(MatchResult::group).toList();
    }

    public static String unquoted(String word) {
        return QUOTED.matcher(word).replaceAll("$1$2");
    }

    public static boolean isJavaLauncher(String program) {
        return program.matches("(?s)(.*[/\\\\])?(java|(?i:javaw?\\.exe))");
    }

    /** Where the main class or jar stands among the arguments of {@code java}; their number if it is not there. */
    public static int mainIndex(List<String> arguments) {
        for (int index = 0; index < arguments.size(); index++) {
            String argument = arguments.get(index);
            if (FLAGS_WITH_VALUE.contains(argument)) {
                index++;
            } else if (!argument.startsWith("-") && !argument.startsWith("@")) {
                return index;
            }
        }
        return arguments.size();
    }

    boolean disableAttach() {
        return flags.lastIndexOf("-XX:+DisableAttachMechanism") > flags.lastIndexOf("-XX:-DisableAttachMechanism");
    }

    /** Why these may not be all of its flags. */
    Optional<String> doubt() {
        return Optional.ofNullable(doubt);
    }

    private static List<String> values(String text) {
        return words(text).stream().map(JvmFlags::unquoted).toList();
    }

    private void add(String flag) {
        List<String> meant =
                flag.startsWith(OPTIONS_FILE) ? inFile(flag.substring(OPTIONS_FILE.length())) : List.of(flag);
        for (String each : meant) {
            if (each.startsWith(SETTINGS_FILE)) {
                // Every other source overrules this one.
                flags.addAll(
                        0,
                        inFile(each.substring(SETTINGS_FILE.length())).stream()
                                .map(setting -> "-XX:" + setting)
                                .toList());
            }
            flags.add(each);
        }
    }

    private List<String> inFile(String name) {
        try {
            Path file = proc.resolve(Path.of(name));
            // Names such as /dev/stdin would mean something else to this process.
            if (!name.matches("/(dev|proc)/.*") && Files.isRegularFile(file) && Files.size(file) <= LARGEST_FILE) {
                // The start of a process is known only to a second.
                if (((FileTime) Files.getAttribute(file, "unix:ctime"))
                        .toInstant()
                        .isAfter(started.plusSeconds(1))) {
                    doubt = "its flags in " + name + " have changed since it started";
                }
                return values(
                        COMMENT.matcher(Files.readString(file, ISO_8859_1)).replaceAll(""));
            }
        } catch (IOException | InvalidPathException e) {
            // As for any other file that cannot be read.
        }
        doubt = "its flags in " + name + " cannot be read";
        return List.of();
    }
}
