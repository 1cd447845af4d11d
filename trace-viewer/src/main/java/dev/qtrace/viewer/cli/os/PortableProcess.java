package dev.qtrace.viewer.cli.os;

import dev.qtrace.viewer.cli.os.Obstacle.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What Java knows of a process on any system. It is taken to see the same files as this one. */
record PortableProcess(ProcessHandle process) implements OsProcess {
    @Override
    public Optional<Obstacle> obstacle() {
        if (isOtherUsers()) {
            return Optional.of(new Obstacle(Kind.OTHER_USER));
        }
        if (PerformanceData.attachableJvms().containsKey(process.pid())) {
            return Optional.empty();
        }
        return Optional.of(
                looksLikeJvm()
                        ? new Obstacle(Kind.UNKNOWN, "it has attach or performance data turned off")
                        : new Obstacle(Kind.NOT_A_JVM, program()));
    }

    @Override
    public SocketLink linkSocket() {
        return SocketLink.NOT_NEEDED;
    }

    @Override
    public boolean looksLikeJvm() {
        return JvmFlags.isJavaLauncher(program());
    }

    private String program() {
        return process.info().command().orElse("?").replaceFirst(".*[/\\\\]", "");
    }

    @Override
    public boolean isAlive() {
        return process.isAlive();
    }

    @Override
    public long ownPid() {
        return process.pid();
    }

    @Override
    public List<String> arguments() {
        ProcessHandle.Info info = process.info();
        return Stream.concat(info.command().stream(), info.arguments().stream().flatMap(Stream::of))
                .toList();
    }

    @Override
    public String user() {
        return process.info().user().orElse("?");
    }

    @Override
    public boolean isOtherUsers() {
        return !user().equals(new PortableProcess(ProcessHandle.current()).user());
    }

    @Override
    public void give(Path folder) throws IOException {
        Files.setOwner(
                folder, folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(user()));
    }

    @Override
    public Path temporaryFolder() {
        return Path.of(System.getProperty("java.io.tmpdir"));
    }

    @Override
    public boolean canWriteInto(Path folder) {
        return !isOtherUsers() && Files.isWritable(folder.toAbsolutePath());
    }

    @Override
    public Path fromThere(Path ours) {
        return ours.toAbsolutePath();
    }

    @Override
    public List<Path> openFiles() {
        return List.of();
    }

    @Override
    public Optional<List<Path>> descriptors() {
        return Optional.empty();
    }

    @Override
    public Optional<Path> performanceData() {
        return Optional.of(
                temporaryFolder().resolve("hsperfdata_" + System.getProperty("user.name") + "/" + process.pid()));
    }

    @Override
    public boolean isTerminal(int descriptor) {
        return Tty.isTerminal(descriptor);
    }

    @Override
    public boolean isInForeground() {
        return true;
    }
}
