package dev.qtrace.viewer.cli.jvm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.viewer.cli.os.Encoding;
import dev.qtrace.viewer.cli.os.JvmFlags;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The environment of a traced command: the user's own, with exactly one qtrace agent in it. */
final class CommandEnvironment {
    static final String TOOL_OPTIONS = "JAVA_TOOL_OPTIONS";
    private static final String LATE_OPTIONS = "_JAVA_OPTIONS";
    /** Read from Java 9 on. */
    private static final String LAUNCHER_OPTIONS = "JDK_JAVA_OPTIONS";
    /** Java 8 ignores the rest of a variable, and does not start if that cuts the agent's path. */
    private static final int LONGEST_ON_JAVA_8 = 1023;
    /** The launcher keeps here what it changed for qtrace's own JVM: {@code =value}, or nothing if it was not set. */
    private static final String SAVED = "QTRACE_SAVED_";

    private static final String AGENT_FLAG = "-javaagent:";

    private final Map<String, String> variables;
    private final boolean asciiOnly;

    /** Undoes the launcher's changes to {@code variables}, and goes on to change that map. */
    CommandEnvironment(Map<String, String> variables) {
        this.variables = variables;
        asciiOnly = variables.containsKey(SAVED + "LC_ALL");
        for (String name : List.of("LC_ALL", TOOL_OPTIONS, LAUNCHER_OPTIONS, LATE_OPTIONS)) {
            String saved = variables.remove(SAVED + name);
            if (saved != null && saved.isEmpty()) {
                variables.remove(name);
            } else if (saved != null) {
                variables.put(name, saved.substring(1));
            }
        }
    }

    /** Whether the command's locale has only ASCII, while qtrace's own has more. */
    boolean isAsciiOnly() {
        return asciiOnly;
    }

    /** An exported agent would start first, keep ours out and replace its own last trace. Tells where it was. */
    void removeAgent(Consumer<String> removedFrom) {
        for (String name : List.of(TOOL_OPTIONS, LAUNCHER_OPTIONS, LATE_OPTIONS)) {
            List<String> words = JvmFlags.words(variables.getOrDefault(name, ""));
            List<String> kept = words.stream()
                    .filter(word -> !isAgent(JvmFlags.unquoted(word)))
                    .toList();
            if (kept.size() < words.size()) {
                variables.compute(name, (unused, all) -> kept.isEmpty() ? null : String.join(" ", kept));
                removedFrom.accept(name);
            }
        }
    }

    /** Adds a flag to whichever variable has room. Java 8 runs untraced if neither of its two has. */
    void add(String flag) {
        if (!addIfItFits(flag, TOOL_OPTIONS) && !addIfItFits(flag, LATE_OPTIONS)) {
            variables.put(LAUNCHER_OPTIONS, joined(LAUNCHER_OPTIONS, flag));
        }
    }

    /** Adds a flag to the variable of that name, unless Java 8 would not read all of that. */
    boolean addIfItFits(String flag, String name) {
        String value = joined(name, flag);
        boolean fits = value.getBytes(UTF_8).length <= LONGEST_ON_JAVA_8 && !Encoding.isGarbled(value);
        if (fits) {
            variables.put(name, value);
        }
        return fits;
    }

    private String joined(String name, String flag) {
        return (variables.getOrDefault(name, "") + " " + quoted(flag)).strip();
    }

    /** The JVM splits the variable at spaces outside quotes, and joins quoted parts that touch. */
    private static String quoted(String flag) {
        return flag.matches("[^\\s'\"]*") ? flag : '"' + flag.replace("\"", "\"'\"'\"") + '"';
    }

    private static boolean isAgent(String flag) {
        return flag.startsWith(AGENT_FLAG)
                && AgentBuild.in(new File(flag.substring(AGENT_FLAG.length()).split("=", 2)[0]))
                        .isPresent();
    }
}
