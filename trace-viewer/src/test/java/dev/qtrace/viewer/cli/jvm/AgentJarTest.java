package dev.qtrace.viewer.cli.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class AgentJarTest {
    private static final byte[] CONTENTS = {1, 2, 3};

    @TempDir
    Path temporary;

    @Test
    void landsInOnePrivatePlaceAndIsMendedThere() throws IOException {
        Path jar = AgentJar.unpack(CONTENTS, temporary, false);
        Files.write(jar, new byte[] {1});

        assertThat(AgentJar.unpack(CONTENTS, temporary, false)).isEqualTo(jar).hasBinaryContent(CONTENTS);
        assertThat(permissions(jar.getParent())).isEqualTo("rwx------");
        assertThat(temporary.toFile().list()).hasSize(1);
    }

    @Test
    void aFolderThatOthersCanChangeIsNotUsed() throws IOException {
        Path usual = AgentJar.unpack(CONTENTS, temporary, false).getParent();
        Files.setPosixFilePermissions(usual, PosixFilePermissions.fromString("rwxrwxrwx"));

        Path folder = AgentJar.unpack(CONTENTS, temporary, false).getParent();

        assertThat(folder).isNotEqualTo(usual);
        assertThat(permissions(folder)).isEqualTo("rwx------");
    }

    @Test
    void aLinkInTheFoldersPlaceIsNotFollowed() throws IOException {
        Path usual = AgentJar.unpack(CONTENTS, temporary, false).getParent();
        Files.createSymbolicLink(usual, Files.move(usual, temporary.resolve("elsewhere")));

        assertThat(AgentJar.unpack(CONTENTS, temporary, false).getParent().toString())
                .isNotEqualTo(usual.toString());
    }

    private static String permissions(Path file) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
    }
}
