package dev.qtrace.viewer.cli.hotspot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class HeapRoomTest {
    private static final long MEGABYTE = 1 << 20;
    private static final long HEAP = 512 * MEGABYTE;

    static Stream<Arguments> answers() throws IOException {
        try (InputStream file = HeapRoomTest.class.getResourceAsStream("heap-info.txt")) {
            return Stream.of(new String(file.readAllBytes(), UTF_8).split("(?m)^== "))
                    .skip(1)
                    .map(section -> Arguments.of((Object[]) section.split("\\R", 2)));
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("answers")
    void onlyAHeapThatRanOutHasNoRoom(String heading, String answer) {
        long young = Long.parseUnsignedLong(heading.substring(heading.lastIndexOf(' ') + 1));

        HeapRoom room = HeapRoom.parse(answer, HEAP, young).orElseThrow();

        if (heading.startsWith("full")) {
            assertThat(room.free()).isLessThan(5 * MEGABYTE);
        } else {
            assertThat(room.free()).isBetween(HEAP / 2, HEAP - 40 * MEGABYTE);
        }
    }

    @Test
    void theRoomThatIsNeededGrowsWithTheHeap() {
        assertThat(new HeapRoom(14 * MEGABYTE, HEAP).isEnough()).isTrue();
        assertThat(new HeapRoom(14 * MEGABYTE - 1, HEAP).isEnough()).isFalse();
        assertThat(new HeapRoom(0, 64 * HEAP).needed()).isEqualTo(140 * MEGABYTE);
    }

    @Test
    void anAnswerThatIsNotUnderstoodSaysNothing() {
        assertThat(HeapRoom.parse("Epsilon Heap\nAllocation space:\n space 131072K,  63% used", HEAP, 0))
                .isEmpty();
    }
}
