package dev.qtrace.viewer.cli.os;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.viewer.trace.Attempt;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What Linux's {@code /proc} says of a process. Whatever cannot be read is empty. */
record Proc(Path folder) {
    static final Proc SELF = new Proc(Path.of("/proc/self"));

    private static final long SIGQUIT_BIT = 1L << 2;

    static Proc of(long pid) {
        return new Proc(Path.of("/proc", Long.toString(pid)));
    }

    static boolean available() {
        return Files.exists(SELF.folder.resolve("status"));
    }

    /** Whether the terminal's Ctrl-C goes to its group. */
    boolean isInForeground() {
        String stat = text("stat");
        // After the name in brackets come state, parent, group, session, terminal and the terminal's foreground group.
        String[] fields = stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", -1);
        return fields.length < 6 || fields[2].equals(fields[5]);
    }

    /** The words of one line of {@code status}. */
    List<String> status(String name) {
        return text("status")
                .lines()
                .filter(line -> line.startsWith(name + ":"))
                .flatMap(line ->
                        Arrays.stream(line.substring(name.length() + 1).strip().split("\\s+")))
                .toList();
    }

    String state() {
        return status("State").stream().findFirst().orElse("");
    }

    int effectiveUser() {
        return effectiveId("Uid");
    }

    int effectiveGroup() {
        return effectiveId("Gid");
    }

    private int effectiveId(String kind) {
        List<String> ids = status(kind);
        return ids.size() < 2 ? -1 : Integer.parseUnsignedInt(ids.get(1));
    }

    boolean catchesQuit() {
        return status("SigCgt").stream().anyMatch(mask -> (Long.parseUnsignedLong(mask, 16) & SIGQUIT_BIT) != 0);
    }

    boolean canBeInspected() {
        return Files.isDirectory(root());
    }

    /** Up to Java 8 the library's path names the processor: {@code lib/amd64/server/libjvm.so}. */
    boolean runsJava8() {
        return jvmLibrary()
                .filter(mapping -> !mapping.matches(".*/lib/[^/]+/libjvm\\.so.*"))
                .isPresent();
    }

    /** OpenJ9 has a {@code libjvm.so} too. */
    boolean runsOpenJ9() {
        return mapping(line -> line.contains("/libj9vm")).isPresent();
    }

    /** A debugger maps the library too, but only a JVM runs it. */
    Optional<String> jvmLibrary() {
        return mapping(line -> line.contains("/libjvm.so") && line.contains(" r-x"));
    }

    /** The first such line of its memory map. */
    Optional<String> mapping(Predicate<String> wanted) {
        try (Stream<String> mappings = Files.lines(folder.resolve("maps"), ISO_8859_1)) {
            return mappings.filter(wanted).findFirst();
        } catch (IOException | UncheckedIOException e) {
            return Optional.empty();
        }
    }

    List<String> arguments() {
        return List.of(text("cmdline").split("\0"));
    }

    /** Its value when the process started; empty if it had none. */
    String variable(String name) {
        return Arrays.stream(text("environ").split("\0"))
                .filter(entry -> entry.startsWith(name + "="))
                .map(entry -> entry.substring(name.length() + 1))
                .findFirst()
                .orElse("");
    }

    /** Where an entry such as {@code exe} points. */
    String link(String name) {
        return Attempt.orElse(() -> Files.readSymbolicLink(folder.resolve(name)).toString(), "");
    }

    /** Whether it holds a Unix socket that was bound to this file name, or to a draft of it. */
    boolean holdsSocket(String name) {
        Set<String> held =
                entries("fd").stream().map(entry -> link("fd/" + entry)).collect(Collectors.toSet());
        // The last two columns are the inode and the path.
        return text("net/unix")
                .lines()
                .filter(line -> line.endsWith("/" + name) || line.endsWith("/" + name + ".tmp"))
                .map(line -> line.split(" +", -1))
                .anyMatch(columns -> held.contains("socket:[" + columns[columns.length - 2] + "]"));
    }

    boolean hasThread(String name) {
        return entries("task").stream()
                .anyMatch(task -> text("task/" + task + "/comm").strip().equals(name));
    }

    /** The file that the process means by this path, as seen from here. */
    Path resolve(Path theirs) {
        return theirs.isAbsolute()
                ? root().resolve(Path.of("/").relativize(theirs))
                : folder.resolve("cwd").resolve(theirs);
    }

    private List<String> entries(String name) {
        String[] names = folder.resolve(name).toFile().list();
        return names == null ? List.of() : List.of(names);
    }

    /** The file system as the process sees it. */
    Path root() {
        return folder.resolve("root");
    }

    /** For each regular file that it has open, a path that reads it even if it is deleted, and its name there. */
    Map<Path, Path> openFiles() {
        Map<Path, Path> files = new LinkedHashMap<>();
        for (String number : entries("fd")) {
            Path descriptor = folder.resolve("fd").resolve(number);
            // It may have been closed meanwhile.
            Path name = Attempt.orElse(() -> Files.readSymbolicLink(descriptor), descriptor);
            if (!name.equals(descriptor) && Files.isRegularFile(descriptor)) {
                files.put(descriptor, name);
            }
        }
        return files;
    }

    private String text(String name) {
        return Attempt.orElse(() -> new String(Files.readAllBytes(folder.resolve(name)), UTF_8), "");
    }
}
