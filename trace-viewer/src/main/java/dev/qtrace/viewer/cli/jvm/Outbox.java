package dev.qtrace.viewer.cli.jvm;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.qtrace.viewer.cli.os.OsProcess;
import dev.qtrace.viewer.trace.Attempt;
import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A folder beside the agent's jar, for the trace of a JVM that cannot write where the user wants it. The JVM's user
 * owns the folder but not its parent, and links in it are not followed, so root can empty it safely.
 */
record Outbox(Path folder, String wantedName) {
    /** What the agent's options, or a JVM in the C locale, cannot take in a file's name. */
    private static final Pattern AWKWARD = Pattern.compile("[,\\P{ASCII}]+");

    private static final String STAND_IN = "~_~";

    static Outbox create(Path parent, OsProcess writer, String wantedName) {
        try {
            Path folder = Files.createTempDirectory(parent, "trace-");
            if (writer.isOtherUsers()) {
                writer.give(folder);
            }
            return new Outbox(folder, wantedName);
        } catch (IOException e) {
            throw InputException.cannot("make a folder in", parent, e);
        }
    }

    static boolean isAwkward(String name) {
        return AWKWARD.matcher(name).find();
    }

    /** Where the agent is to write. */
    Path out() {
        return folder.resolve(AWKWARD.matcher(wantedName).replaceAll(STAND_IN));
    }

    /** The name under which one of its files is delivered. */
    String deliveredName(Path file) {
        String name = String.valueOf(file.getFileName());
        for (Matcher part = AWKWARD.matcher(wantedName); part.find(); ) {
            name = name.replaceFirst(STAND_IN, Matcher.quoteReplacement(part.group()));
        }
        return name;
    }

    /** The copies belong to this user, who alone can read them. If copying fails, the originals stay. */
    void deliver(Path destination) {
        try {
            for (Path file : files()) {
                if (Files.isRegularFile(file, NOFOLLOW_LINKS) && !Detachment.isStopFile(file)) {
                    Path part = Files.createTempFile(destination.toAbsolutePath(), ".qtrace", ".part");
                    try (InputStream from = Files.newInputStream(file, NOFOLLOW_LINKS);
                            OutputStream to = Files.newOutputStream(part)) {
                        from.transferTo(to);
                    }
                    Files.move(part, destination.resolve(deliveredName(file)), ATOMIC_MOVE);
                }
            }
        } catch (NoSuchFileException e) {
            String advice = "if that was in a container, give -o a folder that both can see";
            throw new InputException("the trace was in " + folder + ", which is gone; " + advice, e);
        } catch (IOException e) {
            throw InputException.cannot("copy the trace from " + folder + " into", destination.toAbsolutePath(), e);
        }
        discard();
    }

    void discard() {
        // It is in a temporary folder, and may have gone with its container.
        Attempt.orElse(this::files, List.<Path>of())
                .forEach(file -> file.toFile().delete());
        folder.toFile().delete();
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }
}
