package dev.qtrace.viewer.render.html;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.WebElement;

/** The pages of traces from the corpus, as someone on call uses them. */
class RecordedPagesIT {
    private static final String ATTACHED_TO_A_DEADLOCK = "samples/attach/deadlock";
    private static final String ATTACHED_TO_A_LEAK = "samples/attach/pool-exhausted";
    private static final String SLOW_CONSUMER = "samples/attach/slow-consumer";
    private static final String RECURRING_LOCK = "cases/start/StockLookup";
    private static final String CONNECTION_POOL = "cases/start/ShopSlowAudit";
    private static final String HEALTHY_SERVER = "cases/start/ShopHealthy";
    private static final String LIGHT_LEVEL = "cases/light/BookingApi";
    private static final String WHITE = "rgb(255, 255, 255)";

    @TempDir
    static Path folder;

    private static Browser browser;
    private static Plot plot;

    @BeforeAll
    static void startBrowser() {
        browser = Browser.start();
        plot = new Plot(browser);
    }

    @AfterEach
    void consoleStaysEmpty() {
        assertThat(browser.console()).isEmpty();
    }

    @AfterAll
    static void stopBrowser() {
        if (browser != null) {
            browser.close();
        }
    }

    private static Path page(String name) {
        Path page = folder.resolve(name.replace('/', '-') + ".html");
        if (!Files.exists(page)) {
            Trace trace = Trace.open(Path.of("../corpus/traces", name + ".jsonl.gz"));
            HtmlPage.read(trace, Selection.ALL, List.of(), share -> {}).write(page);
        }
        return page;
    }

    @Test
    void anAttachSaysSoAndShowsWhatIsUnknownInferredOrOnlyALeastTime() {
        browser.open(page(ATTACHED_TO_A_DEADLOCK));

        assertThat(browser.text(".masthead")).contains("attached");
        assertThat(browser.text(".finding-head")).contains("inferred");
        assertThat(browser.text(".chain")).contains("waited at least 3.09 s");
        assertThat(browser.texts(".node .waiting")).containsOnly("1.0 threads wait");
        assertThat(plot.colourAt("Deadlock.pages", 0.5, 22)).isNotIn(WHITE, plot.colourAt("Deadlock.pages", 2, 22));

        plot.click("Deadlock.pages", 0.3);
        assertThat(browser.text("#details")).contains("Depth Not known");
        plot.click("Deadlock.pages", 2);
        assertThat(browser.text("#details")).contains("Depth 8 (capacity 8)");
        plot.click("fetcher", 2);
        assertThat(browser.text("#details")).contains("after at least 3.09 s", "From before 13:06:25.8");
    }

    @Test
    void aTraceFromTheStartThatWasSeenWholeHasNoSuchMarks() {
        browser.open(page(RECURRING_LOCK));

        assertThat(browser.text("body")).doesNotContain("attached", "inferred");
        assertThat(browser.all("#overview rect.warning"))
                .as("a mark for each time")
                .hasSize(4);
    }

    @Test
    void aTraceOfTheLightLevelGivesNoCountAsATotal() {
        browser.open(page(LIGHT_LEVEL));
        browser.one("#queues .more > summary").click();
        browser.until(() -> browser.all(".queue-card").size() == 2);

        assertThat(browser.text("#queues"))
                .contains("In not counted", "Empty polls at least 1", "counted only at times")
                .doesNotContain("before tracing began");
    }

    @Test
    void reloadBackAndACopiedLinkBringTheViewBack() {
        browser.open(page(RECURRING_LOCK));
        browser.one("#search").sendKeys("pool-2");
        browser.awaitAddress("search=pool-2");
        browser.one("#zoom-in").click();
        browser.awaitAddress("from=");
        plot.click("pool-2-thread-3", 3.3);
        String link = browser.awaitAddress("selected=");
        List<String> view = browser.texts("#range, #labels, #details");

        browser.reload();
        assertThat(browser.texts("#range, #labels, #details")).isEqualTo(view);

        browser.back();
        browser.until(() -> browser.all("#details .close").isEmpty());
        assertThat(plot.to() - plot.from()).isCloseTo(4.52, within(0.01));
        browser.back();
        browser.until(() -> plot.from() == 0);
        assertThat(browser.one("#search").getDomProperty("value")).isEqualTo("pool-2");

        browser.open(link, 1366, "light");
        assertThat(browser.texts("#range, #labels, #details")).isEqualTo(view);
        assertThat(browser.isInView(browser.one("#details header"))).isTrue();
    }

    @Test
    void anAddressThatMakesNoSenseShowsTheWholeTrace() {
        browser.open(
                page(RECURRING_LOCK), "#from=x&to=1e999&finding=9&node=7&selected=wait_1_2&queue=77&clock=%&step=_");

        assertThat(browser.text("#range")).isEqualTo("9.04 s, from 12:55:51.7 to 12:56:00.7 UTC");
        assertThat(browser.text("#labels")).contains("pool-2-thread-8");
    }

    @Test
    void theAxisTellsTheTimeOfDayInUtcOrHereOrTheTimeSinceTheStart() {
        browser.open(page(RECURRING_LOCK));
        assertThat(browser.text("#axis")).startsWith("12:55:52 12:55:53");

        browser.one("#clock [value=local]").click();
        browser.settle();
        assertThat(browser.text("#axis")).startsWith("18:25:52 18:25:53");
        assertThat(browser.text(".when")).startsWith("18:25:52.8 to 18:25:59.2 UTC+05:30");

        browser.one("#clock [value=trace]").click();
        browser.settle();
        assertThat(browser.text("#axis")).startsWith("0 s 1 s");
    }

    @Test
    void aWaitForAConnectionLooksUnlikeIdlenessAndIdleThreadsAreNotListed() {
        browser.open(page(ATTACHED_TO_A_LEAK));
        assertThat(plot.colourAt("web-1", 2.5, 0))
                .isEqualTo(plot.legendColour("lease"))
                .isNotEqualTo(plot.legendColour("empty"));

        browser.open(page(CONNECTION_POOL));
        assertThat(browser.text("#details"))
                .contains("exec-1 963 ms HikariPool.connectionBag hand-off")
                .doesNotContain("housekeeper", "Catalina-utility");
    }

    @Test
    void collectionsCrossTheLanes() {
        browser.open(page("samples/start/gc-pause"), "#from=2&to=2.2");
        browser.press("j");
        assertThat(browser.text("#details")).contains("The collector held the JVM for");
        browser.press("f");
        double middle = (plot.from() + plot.to()) / 2 + (plot.to() - plot.from()) / 50;
        String banded = plot.colourAt("idle threads", middle, 0);

        browser.one("#legend [data-key=pause]").click();

        assertThat(plot.colourAt("idle threads", middle, 0)).isEqualTo(WHITE).isNotEqualTo(banded);
    }

    @Test
    void timesWithoutACpuCrossTheLanes() {
        browser.open(page("cases/attach/JournalServer"));

        plot.click("short of CPU", 3.1);

        assertThat(browser.text("#details")).contains("had no CPU", "at a time");
        assertThat(plot.colourAt("idle thread", 3.1, 0)).isNotEqualTo(WHITE);
    }

    @Test
    void aClickOnASpikeOfLatencyShowsWhereItsTimeWent() {
        browser.open(page("exams/start/AddressCheck"));

        plot.click("task latency", 5.75);

        assertThat(browser.text("#details strong")).startsWith("Tasks took up to 1.0");
        assertThat(browser.text("#details .profile")).contains("100%", "AddressCheck.verifyAddress", "sleeping");
        assertThat(browser.text(".chain"))
                .as("the workers' idle waits are not the slow calls")
                .doesNotContain("longest wait");
    }

    @Test
    void everyNodeOfTheChainOpensItsStackAndTheChainStaysInView() {
        browser.open(page("samples/start/slow-consumer"));
        List<String> lines = List.of("readOrders", "<init>", "parseOrders", "<init>", "Store.save");
        List<WebElement> nodes = browser.all(".chain-node");

        assertThat(nodes).hasSameSizeAs(lines);
        for (int index = 0; index < nodes.size(); index++) {
            nodes.get(index).click();
            assertThat(browser.text(".chain-stack .innermost")).contains(lines.get(index));
            assertThat(browser.all(".chain, .chain-stack")).allMatch(browser::isInView);
        }
    }

    @Test
    void producersThatNeverWaitOpenTheirCall() {
        browser.open(page("cases/attach/QuoteStream"));

        browser.one(".chain-node").click();

        assertThat(browser.text(".chain-stack")).contains("market-feed called", "QuoteStream.java");
    }

    @Test
    void aChainWithNoKnownProviderDoesNotEndWhereItBegan() {
        browser.open(page("exams/start/FirmwareFlasher"));

        assertThat(browser.texts(".expanded .chain .name"))
                .containsExactly("main", "FirmwareFlasher.stateChanged", "?");
        assertThat(browser.text(".chain .root")).contains("main", "awaitBootloader");
    }

    @Test
    void figuresAreTheReportsAndTheLongestWaitIsOneWait() {
        browser.open(page(SLOW_CONSUMER));
        assertThat(browser.text(".chain")).contains("longest wait 30.7 ms", "longest wait 117 ms");
        assertThat(browser.text(".queue-card:nth-child(2)"))
                .contains("In 153 (46/s)", "Producers wait 71% of the time");

        browser.open(page(CONNECTION_POOL));
        assertThat(browser.text(".headline")).contains("7.2 threads at a time");
        assertThat(browser.text(".node.troubled")).contains("7.2 threads wait");
    }

    @Test
    void ratesAlongAPathAreOverOneTimeThoughItsQueuesWereMadeSecondsApart() {
        browser.open(page(HEALTHY_SERVER));

        assertThat(browser.text(".drawing svg").split(" ", -1))
                .filteredOn(word -> word.matches("\\d+/s"))
                .containsExactlyInAnyOrder("27/s", "27/s", "25/s", "25/s");
    }

    @ParameterizedTest
    @ValueSource(strings = {CONNECTION_POOL, RECURRING_LOCK})
    void thePipelineHasTheCulpritInViewAndInFullSize(String trace) {
        browser.open(page(trace));
        browser.one("#pipeline-note .link").click();
        browser.scrollTo("#pipeline");
        WebElement culprit = browser.one(".node.bottleneck");

        assertThat(browser.isInView(culprit)).isTrue();
        assertThat(browser.run(
                        "return arguments[0].getBoundingClientRect().width > arguments[0].offsetWidth - 1", culprit))
                .isEqualTo(true);
    }

    @ParameterizedTest
    @ValueSource(strings = {CONNECTION_POOL, RECURRING_LOCK, ATTACHED_TO_A_LEAK})
    void searchFindsEveryNameThatThePagePrints(String trace) {
        browser.open(page(trace));
        List<String> names = browser.texts(
                ".chain :is(.name, .code), .finding code, .node .wrapped, .queue-card :is(.name, .code), #details .clipped");

        Object missed = browser.run(
                """
                const search = document.getElementById("search");
                return arguments[0].filter((name) => {
                  search.value = name;
                  search.dispatchEvent(new Event("input"));
                  return document.querySelector("#labels .message-label");
                });
                """,
                List.of(names, List.of("no such name")).stream()
                        .flatMap(List::stream)
                        .toList());

        assertThat(names).hasSizeGreaterThan(10);
        assertThat(missed).isEqualTo(List.of("no such name"));
    }

    @Test
    void searchForAGroupOfThreadsFindsJustThose() {
        browser.open(page(SLOW_CONSUMER));

        browser.press("/parser-1..4");

        assertThat(browser.texts("#labels .thread-label"))
                .containsExactly("parser-1", "parser-2", "parser-3", "parser-4");
    }

    @Test
    void theKeysReachABarOfRunningCode() {
        browser.open(page(SLOW_CONSUMER));

        browser.press("n");

        assertThat(browser.text("#details")).contains("In Store.save", "Thread db-writer");
        assertThat(browser.isInView(browser.one("#details header"))).isTrue();
    }

    @Test
    void aThreadsListFollowsTheZoom() {
        browser.open(page(RECURRING_LOCK), "#from=1&to=1.7");
        browser.withText("#labels .thread-label", "pool-2-thread-3").click();
        assertThat(browser.text("#details .listed-wait")).contains("StockLookup.catalog");

        browser.press("ddddddd");

        browser.until(() -> !browser.text("#details").contains("StockLookup.catalog"));
    }
}
