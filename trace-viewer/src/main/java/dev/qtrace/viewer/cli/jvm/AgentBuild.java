package dev.qtrace.viewer.cli.jvm;

import java.io.File;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * One build of the agent, known by the checksums of its classes. Builds can share a version number, and the same build
 * is in both {@code qtrace.jar} and {@code qtrace-agent.jar}.
 */
record AgentBuild(Map<String, Long> checksums) {
    private static final String ENTRY_POINT = "dev/qtrace/agent/boot/Agent.class";

    /** Empty if the file is no jar with the agent in it. */
    static Optional<AgentBuild> in(File file) {
        try (ZipFile jar = new ZipFile(file)) {
            if (jar.getEntry(ENTRY_POINT) == null) {
                return Optional.empty();
            }
            return Optional.of(new AgentBuild(jar.stream()
                    .filter(entry -> entry.getName().matches("(qtrace-private|dev/qtrace/agent)/.*[^/]"))
                    .collect(Collectors.toMap(ZipEntry::getName, ZipEntry::getCrc, (first, again) -> again))));
        } catch (IOException e) {
            return Optional.empty();
        }
    }
}
