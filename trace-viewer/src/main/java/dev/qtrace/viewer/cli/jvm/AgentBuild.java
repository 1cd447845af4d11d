package dev.qtrace.viewer.cli.jvm;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;

/**
 * One build of the agent, known by the checksums of its classes. Builds can share a version number, and the same build
 * is in both {@code qtrace.jar} and {@code qtrace-agent.jar}.
 */
record AgentBuild(Map<String, Long> checksums) {
    private static final String ENTRY_POINT = "dev/qtrace/agent/boot/Agent.class";

    /** The one that this command loads. */
    static AgentBuild ours() {
        AgentBuild build = new AgentBuild(new HashMap<>());
        try (ZipInputStream jar = new ZipInputStream(AgentJar.open())) {
            for (ZipEntry entry = jar.getNextEntry(); entry != null; entry = jar.getNextEntry()) {
                // The checksum can follow the contents.
                jar.closeEntry();
                build.add(entry);
            }
            return build;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Empty if the file is no jar with the agent in it. */
    static Optional<AgentBuild> in(Path file) {
        try (ZipFile jar = new ZipFile(file.toFile())) {
            if (jar.getEntry(ENTRY_POINT) == null) {
                return Optional.empty();
            }
            AgentBuild build = new AgentBuild(new HashMap<>());
            jar.stream().forEach(build::add);
            return Optional.of(build);
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private void add(ZipEntry entry) {
        String name = entry.getName();
        if (!entry.isDirectory() && (name.startsWith("qtrace-private/") || name.startsWith("dev/qtrace/agent/"))) {
            checksums.put(name, entry.getCrc());
        }
    }
}
