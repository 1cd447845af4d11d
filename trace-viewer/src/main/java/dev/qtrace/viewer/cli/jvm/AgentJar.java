package dev.qtrace.viewer.cli.jvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.qtrace.viewer.cli.os.OsProcess;
import dev.qtrace.viewer.trace.Attempt;
import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Arrays;
import java.util.Set;
import java.util.zip.CRC32;

/**
 * Unpacks the agent's jar into a folder that no other user can change.
 *
 * <p>The jar stays there, under a name that depends only on its contents. A daemon that inherited {@code
 * JAVA_TOOL_OPTIONS} could start no JVM once it was gone, and a JVM keeps each jar that it was ever given.
 */
final class AgentJar {
    private static final String RESOURCE = "/dev/qtrace/viewer/qtrace-agent.jar";

    private AgentJar() {}

    /** Puts it where that JVM can read it. */
    static Path unpackFor(OsProcess jvm) {
        return unpack(jvm.temporaryFolder(), jvm.isOtherUsers());
    }

    /** @param forOtherUser whether another user's JVM has to read it */
    static Path unpack(Path temporaryFolder, boolean forOtherUser) {
        try (InputStream resource = AgentJar.class.getResourceAsStream(RESOURCE)) {
            if (resource == null) {
                throw new InputException("this build of qtrace has no agent in it; build it with mvn package");
            }
            return unpack(resource.readAllBytes(), temporaryFolder, forOtherUser);
        } catch (IOException e) {
            throw InputException.cannot("unpack the agent into", temporaryFolder, e);
        }
    }

    static Path unpack(byte[] contents, Path temporaryFolder, boolean forOtherUser) throws IOException {
        Path folder = safeFolder(temporaryFolder.toAbsolutePath(), forOtherUser);
        return keep(contents, folder.resolve("qtrace-agent-" + checksum(contents) + ".jar"));
    }

    /** A file for the agent's {@code @file}, which stays as the jar does. */
    static Path keepBeside(Path jar, AgentOptions options) {
        byte[] contents = options.text().getBytes(UTF_8);
        Path file = jar.resolveSibling("options-" + checksum(contents));
        return Attempt.to("write", file, () -> keep(contents, file));
    }

    /** Another name for the folder, in ASCII, which stays as the jar does. */
    static Path linkBeside(Path jar, Path folder) {
        Path target = folder.toAbsolutePath();
        Path link = jar.resolveSibling("folder-" + checksum(target.toString().getBytes(UTF_8)));
        boolean made = Attempt.orElse(() -> Files.readSymbolicLink(link).equals(target), false);
        return made ? link : Attempt.to("make", link, () -> Files.createSymbolicLink(link, target));
    }

    /** The folder decides who can reach the file. */
    private static Path keep(byte[] contents, Path file) throws IOException {
        if (!Files.exists(file) || !Arrays.equals(Files.readAllBytes(file), contents)) {
            Path part = Files.write(Files.createTempFile(file.resolveSibling(""), "agent", ".part"), contents);
            if (isPosix(file)) {
                Files.setPosixFilePermissions(part, PosixFilePermissions.fromString("rw-r--r--"));
            }
            Files.move(part, file, ATOMIC_MOVE);
        }
        return file;
    }

    private static String checksum(byte[] contents) {
        CRC32 checksum = new CRC32();
        checksum.update(contents);
        return Long.toHexString(checksum.getValue());
    }

    private static boolean isPosix(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    /** The user's usual folder; a new one if something else has taken that name. */
    private static Path safeFolder(Path parent, boolean forOtherUser) throws IOException {
        Path fresh = Files.createTempDirectory(parent, "qtrace-");
        if (!isPosix(parent)) {
            // On Windows the temporary folder is the user's own.
            Files.delete(fresh);
            return Files.createDirectories(parent.resolve("qtrace"));
        }
        Set<PosixFilePermission> permissions =
                PosixFilePermissions.fromString(forOtherUser ? "rwx--x--x" : "rwx------");
        Files.setPosixFilePermissions(fresh, permissions);
        UserPrincipal user = Files.getOwner(fresh);
        Path usual =
                parent.resolve("qtrace-" + user.getName().replaceAll("\\W", "_") + (forOtherUser ? "-shared" : ""));
        try {
            Files.setPosixFilePermissions(
                    Files.createDirectory(usual, PosixFilePermissions.asFileAttribute(permissions)), permissions);
        } catch (FileAlreadyExistsException e) {
            PosixFileAttributes found = Files.readAttributes(usual, PosixFileAttributes.class, NOFOLLOW_LINKS);
            if (!found.isDirectory()
                    || !found.owner().equals(user)
                    || !found.permissions().equals(permissions)) {
                return fresh;
            }
        }
        Files.delete(fresh);
        return usual;
    }
}
