package dev.qtrace.viewer.render.html;

import static dev.qtrace.viewer.model.steps.StepScript.A;
import static dev.qtrace.viewer.model.steps.StepScript.B;
import static dev.qtrace.viewer.model.steps.StepScript.C;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qtrace.viewer.cli.JstackDraft;
import dev.qtrace.viewer.dumps.read.DumpFiles;
import dev.qtrace.viewer.model.BlockedTraces;
import dev.qtrace.viewer.model.steps.StepScript;
import dev.qtrace.viewer.render.html.data.Limits;
import dev.qtrace.viewer.report.Ignores;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.WheelInput.ScrollOrigin;

class PageInBrowserIT {
    @TempDir
    static Path folder;

    private static Browser browser;
    private static Plot plot;
    private static Path stalledImport;

    @BeforeAll
    static void startBrowser() {
        browser = Browser.start();
        plot = new Plot(browser);
        stalledImport = page(ImportTrace.draft().writeTo(folder.resolve("import.jsonl")), Limits.DEFAULT);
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

    private static Path page(Path trace, Limits limits) {
        Path page = HtmlPage.beside(trace);
        HtmlPage.read(Trace.open(trace), Selection.ALL, List.of(), share -> {}, limits)
                .write(page);
        return page;
    }

    private static void open(TraceDraft draft, String name) {
        browser.open(page(draft.writeTo(folder.resolve(name + ".jsonl")), Limits.DEFAULT));
    }

    @Test
    void findingsComeFirstAndNothingIsFetched() {
        browser.open(stalledImport);

        assertThat(browser.text("main > :first-child .finding"))
                .containsIgnoringCase("slow consumer on \"parsed\"")
                .contains("Store.save", "Store.java:88");
        assertThat(browser.run("return performance.getEntriesByType('resource').map(e => e.name).join()"))
                .isEqualTo("");
    }

    @Test
    void threadDumpsShowTheChainAndTheirGroupsAsLanesThatCanBeSearched() throws IOException {
        StringBuilder dumps = new StringBuilder();
        for (int second = 0; second < 3; second++) {
            dumps.append(JstackDraft.deadlock(second)
                    .thread("<img src=x>", "RUNNABLE", "com.acme.Loop.spin(Loop.java:1" + second + ")"));
        }
        Path file = Files.writeString(folder.resolve("dumps.txt"), dumps);
        Path page = folder.resolve("dumps.html");
        DumpPage.write(
                DumpDiagnosis.of(DumpFiles.read(List.of(file), empty -> {}).get(0), List.of(), Ignores.NONE), page);
        browser.open(page);

        assertThat(browser.text(".chain"))
                .contains("left \"1\"", "Account 0xa1", "right")
                .doesNotContain("waited");
        assertThat(browser.texts(".group .name")).containsExactly("left \"1\"", "right", "<img src=x>");
        assertThat(browser.all(".lane .bar")).hasSize(1 + 1 + 3);
        assertThat(browser.text("#group-list summary")).isEqualTo("1 idle thread");

        browser.one("#group-search").sendKeys("getTask");

        assertThat(browser.texts(".group .name")).containsExactly("pool-1-thread-1");
        browser.awaitAddress("search=getTask");
        browser.reload();
        assertThat(browser.texts(".group .name")).containsExactly("pool-1-thread-1");
        assertThat(browser.all(".lane .bar.empty")).hasSize(1);

        browser.one(".finding-head").click();

        assertThat(browser.texts(".group .name")).containsExactly("left \"1\"", "right");
    }

    @Test
    void clickingAFindingZoomsToItAndHighlightsItsQueueAndThreads() {
        browser.open(stalledImport);

        browser.one(".finding-head").click();

        assertThat(plot.from()).isBetween(4.5, 6.0);
        assertThat(plot.to()).isBetween(16.0, 17.5);
        assertThat(browser.texts("#labels .highlighted .clipped:first-child"))
                .containsExactlyInAnyOrder("parsed", "db-writer", "parser", "parser-1", "parser-2");

        browser.one(".finding-head").click();

        assertThat(plot.to() - plot.from()).isEqualTo(20);
        assertThat(browser.all("#labels .highlighted")).isEmpty();
    }

    @Test
    void pipelineRunsFromProducersToConsumersWithRatesAndTheBottleneck() {
        browser.open(stalledImport);

        assertThat(List.of("parser", "parsed", "db-writer").stream()
                        .map(name -> browser.withText(".node .name", name).getRect().x)
                        .toList())
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(browser.text(".node.bottleneck")).contains("bottleneck", "db-writer");
        assertThat(browser.text(".drawing svg")).contains("4.0/s");
    }

    @Test
    void waitsHaveTheColourOfTheirReasonUntilItIsSwitchedOff() {
        browser.open(stalledImport);

        assertThat(plot.colourAt("parser-1", 10.2, 7)).isEqualTo(plot.legendColour("full"));
        assertThat(plot.colourAt("db-writer", 1.1, 7)).isEqualTo(plot.legendColour("empty"));
        assertThat(plot.colourAt("db-writer", 10.2, 7)).isEqualTo(plot.legendColour("working"));

        browser.one("#legend [data-key=full]").click();
        browser.settle();

        assertThat(plot.colourAt("parser-1", 10.2, 7)).isEqualTo("rgb(255, 255, 255)");
    }

    @Test
    void selectingAWaitShowsItsStackAndWhoEndedItAndDrawsTheArrow() {
        browser.open(stalledImport);
        browser.one("#legend [data-key=arrows]").click();
        browser.press("wwww");
        String withoutArrow = plot.colourAt("parser-1", 10.48, -9);

        plot.click("parser-2", 10.2);

        assertThat(browser.text("#details"))
                .contains("Waited 480 ms for room", "Thread parser-2", "Queue parsed", "Ended by db-writer");
        assertThat(browser.text("#details .stack .innermost")).endsWith("Parser.emit(Parser.java:52)");
        assertThat(plot.colourAt("parser-1", 10.48, -9)).isNotEqualTo(withoutArrow);
    }

    @Test
    void wheelZoomsAroundThePointerAndDraggingPans() {
        browser.open(stalledImport);
        browser.scrollTo("#timeline");

        browser.act()
                .keyDown(Keys.CONTROL)
                .scrollFromOrigin(ScrollOrigin.fromElement(browser.one("#plot")), 0, -200)
                .keyUp(Keys.CONTROL)
                .perform();
        browser.settle();
        double from = plot.from();
        double length = plot.to() - from;

        assertThat(length).isLessThan(15);
        assertThat(from + length / 2).isCloseTo(10, within(0.1));

        plot.pointAt("parser-1", 10)
                .clickAndHold()
                .moveByOffset(-80, 0)
                .release()
                .perform();

        assertThat(plot.from())
                .isCloseTo(from + length * 80 / browser.one("#plot").getRect().width, within(0.05));
        assertThat(plot.to() - plot.from()).isCloseTo(length, within(1e-6));
        assertThat(browser.all("#details .close")).as("a drag selects nothing").isEmpty();
    }

    @Test
    void draggingWithShiftOrInTheOverviewChoosesARange() {
        browser.open(stalledImport);
        int quarter = browser.one("#plot").getRect().width / 4;

        plot.pointAt("parser-1", 5)
                .keyDown(Keys.SHIFT)
                .clickAndHold()
                .moveByOffset(quarter, 0)
                .release()
                .keyUp(Keys.SHIFT)
                .perform();

        assertThat(plot.from()).isCloseTo(5, within(0.1));
        assertThat(plot.to()).isCloseTo(10, within(0.1));

        browser.act()
                .moveToElement(browser.one("#overview"), quarter, 0)
                .clickAndHold()
                .moveByOffset(quarter / 2, 0)
                .release()
                .perform();

        assertThat(plot.from()).isCloseTo(15, within(0.1));
        assertThat(plot.to()).isCloseTo(17.5, within(0.1));
    }

    @Test
    void keyboardAloneZoomsPansAndWalksTheWaits() {
        browser.open(stalledImport);
        browser.act().moveToLocation(1, 1).perform();

        browser.press("wwd");
        assertThat(plot.to() - plot.from()).isCloseTo(20 / 2.25, within(0.01));
        assertThat(plot.from() + plot.to()).isGreaterThan(21);

        browser.press("0nn");
        assertThat(browser.text("#details")).contains("Waited 300 ms for work (idle)", "0.50 s to 0.80 s");

        browser.press("f");
        assertThat(plot.to() - plot.from()).isCloseTo(0.6, within(0.01));

        browser.press(Keys.ESCAPE + "?");
        assertThat(browser.all("#details .close")).isEmpty();
        assertThat(browser.one("#keys").isDisplayed()).isTrue();
    }

    @Test
    void searchFindsThreadsByNameOrCodeAndTheFilterByQueue() {
        browser.open(stalledImport);

        browser.press("/store.SAVE");
        assertThat(browser.texts("#labels .label .clipped:first-child")).containsExactly("db-writer");

        browser.press(Keys.ESCAPE + "/cleaner");
        assertThat(browser.texts("#labels .label .clipped:first-child")).containsExactly("cleaner");

        browser.press(Keys.ESCAPE);
        browser.one("#queue-filter [value='2']").click();
        assertThat(browser.texts("#labels .label .clipped:first-child")).containsExactly("mail", "auditor", "mailer");
    }

    @Test
    void idleQueuesAndThreadsAreFoldedAway() {
        browser.open(stalledImport);
        assertThat(browser.text("#labels"))
                .contains("1 idle queue", "1 idle thread")
                .doesNotContain("clean");

        browser.withText("#labels .label", "1 idle thread").click();
        browser.settle();
        plot.click("cleaner", 10);

        assertThat(browser.text("#details")).contains("Still waiting for work after 20 s", "cleanups");
    }

    @Test
    void deathsAndLostDetailAreMarked() {
        browser.open(stalledImport);

        plot.click("auditor", 2);
        assertThat(browser.text("#details"))
                .contains("A task failed", "IllegalStateException: unsigned", "Audit.check(Audit.java:17)");

        plot.click("detail left out", 18.2);
        assertThat(browser.text("#details")).contains("Stacks 7", "Still exact");
    }

    @Test
    void queueCardShowsTimeInQueueAndWhereConsumersSpendTheirTime() {
        browser.open(stalledImport);

        assertThat(browser.text(".queue-card")).contains("parsed", "max 1 s");
        assertThat(browser.all(".queue-card:first-child .histogram rect")).hasSize(2);
        assertThat(browser.text(".queue-card .profile")).contains("100%", "Store.save", "network");
    }

    @Test
    void lockAndCasContentionShowUnderTheirQueue() {
        open(
                TraceDraft.ofOneQueue()
                        .add(
                                "interval",
                                "queue=1 start=0 duration=1000ms enqueued=9 lockNanos=700ms casAttempts=200 casFailures=50")
                        .add(
                                "wait",
                                "thread=1 queue=1 reason=lock start=100ms duration=700ms holder=2 holderOp=contains")
                        .add("activity", "queue=1 thread=1 start=0 duration=1000ms enqueued=9")
                        .add("activity", "queue=1 thread=2 start=0 duration=1000ms dequeued=9"),
                "contention");

        assertThat(plot.colourAt("waits for the lock", 0.55, 4)).isEqualTo(plot.legendColour("lock"));
        plot.click("CASes lost", 0.5);
        assertThat(browser.text("#details")).contains("25% of 200");
        plot.click("producer", 0.5);
        assertThat(browser.text("#details")).contains("Lock held by consumer", "contains");
    }

    @Test
    void waitsThatDidNotFitShowAsTotalsWithTheOptionsThatBringThemBack() {
        Limits fewWaits = new Limits(4, 10, 10, 1000, 1000, 1000, 0);
        browser.open(page(ImportTrace.draft().writeTo(folder.resolve("rationed.jsonl")), fewWaits));

        plot.click("parser-1", 12.2);
        assertThat(browser.text("#details")).contains("480 ms of waits for room, not shown one by one");

        browser.withText("#details button", "Zoom to it").click();
        assertThat(browser.text("#range")).contains("56 shorter waits are left out", "--from 11.75s --to 12.75s");
    }

    @Test
    void stepsGoForwardAndBackWithTheLocksOwnerItsLineAndTheConditions() {
        Path trace = new StepScript("capacity=2")
                .locks(A, "lock")
                .step(A, "await", "name=notEmpty reason=empty depth=0")
                .locks(B, "lock")
                .step(C, "lock", "name=lock")
                .step(B, "signal", "name=notEmpty target=1 depth=1")
                .writeIn(folder);
        browser.open(page(trace, Limits.DEFAULT));

        browser.press(".....");
        browser.one("#step-forward").click();

        assertThat(browser.text("#step-count")).isEqualTo("Step 7 of 7");
        assertThat(browser.text(".owner")).isEqualTo("B");
        assertThat(browser.texts(".lock-state .line .chip")).containsExactly("C", "A");
        assertThat(browser.text(".condition-state")).contains("notEmpty", "nobody");
        assertThat(browser.all(".slot.taken")).hasSize(1);

        browser.one("#step-back").click();

        assertThat(browser.texts(".lock-state .line .chip")).containsExactly("C");
        assertThat(browser.texts(".condition-state .chip")).containsExactly("A");
        assertThat(browser.all(".slot.taken")).isEmpty();
    }

    @Test
    void aChainRunsFromTheVictimsToTheRootAndWaitsOnBlockersAreInTheLanes() throws IOException {
        browser.open(page(BlockedTraces.heldLock("Store.lock").writeTo(folder.resolve("lock.jsonl")), Limits.DEFAULT));

        assertThat(browser.texts(".chain .name")).containsExactly("web-1..2", "Store.lock", "flusher");
        assertThat(browser.text(".chain .root")).contains("Store.flush:7");
        assertThat(plot.colourAt("web-2", 9, 7)).isEqualTo(plot.legendColour("lock"));

        plot.click("web-2", 9);
        assertThat(browser.text("#details"))
                .contains("Still waiting for a lock after 8 s", "Blocker Store.lock", "Waiting for flusher");

        browser.one(".chain .root").click();
        browser.one(".chain-stack header .link").click();
        assertThat(browser.text("#details")).contains("In Store.flush", "Thread flusher");
    }

    @Test
    void aWaitForAPermitIsInItsLaneAndTheAllClearIsTheReports() throws IOException {
        browser.open(page(BlockedTraces.limited().writeTo(folder.resolve("permits.jsonl")), Limits.DEFAULT));

        plot.click("web-1", 4.07);

        assertThat(browser.text("#details")).contains("Waited 150 ms for a free resource", "Blocker slots");
        assertThat(browser.text(".healthy")).contains("No stall found in 1 queue and 1 other blocker over 10.0 s.");
    }

    @Test
    void anUnexplainedWaitIsListedInPlaceOfAnAllClear() throws IOException {
        browser.open(page(BlockedTraces.silentPeer().writeTo(folder.resolve("silent.jsonl")), Limits.DEFAULT));

        assertThat(browser.text(".unexplained")).contains("importer", "Prices.download:7", "waited 8 s", "network I/O");
        assertThat(browser.text("#findings")).contains("No cause found").doesNotContain("No stall");
        assertThat(browser.all(".healthy")).isEmpty();
    }

    @Test
    void namesThatAreMarkupStayText() {
        String markup = "</script><img src=x onerror=\"document.title='run'\"><!--{{data}}-->";
        open(
                new TraceDraft()
                        .with("main", markup)
                        .thread(1, markup)
                        .thread(2, "__proto__")
                        .queue(1, markup)
                        .stack(1, markup)
                        .add("interval", "queue=1 start=0 duration=1000ms enqueued=1 depth=1 maxDepth=1")
                        .add("activity", "queue=1 thread=1 start=0 duration=1000ms enqueued=1")
                        .add("activity", "queue=1 thread=2 start=0 duration=1000ms dequeued=1")
                        .add("wait", "thread=1 queue=1 reason=full start=0 duration=900ms stack=1 wokenBy=2")
                        .add("notice", "time=0 code=failure")
                        .with("message", markup),
                "markup");
        int lane = browser.texts("#labels .thread-label").size();

        browser.one(".listed-wait").click();
        plot.pointAt("ArrayBlockingQueue", 0.5).perform();
        browser.settle();

        assertThat(lane).isEqualTo(2);
        for (String part : List.of("#title", ".notes", ".drawing", "#labels", "#details", "#tooltip", ".queue-card")) {
            assertThat(browser.text(part)).as(part).contains(markup);
        }
        assertThat(browser.all("img")).isEmpty();
        assertThat(browser.run("return document.title")).isEqualTo(markup + " · qtrace");
    }

    @Test
    void followsTheSystemsDarkSettingAndFitsAPhone() {
        browser.open(stalledImport.toUri().toString(), 400, "dark");

        assertThat(plot.colourAt("parser-1", 1.1, 0)).isEqualTo("rgb(24, 28, 34)");
        assertThat(browser.run("return document.documentElement.scrollWidth <= innerWidth"))
                .isEqualTo(true);

        browser.one("#theme").click();
        browser.settle();

        assertThat(plot.colourAt("parser-1", 1.1, 0)).isEqualTo("rgb(255, 255, 255)");
    }

    @Test
    void traceOfOnlyAHeaderSaysSo() {
        open(new TraceDraft(), "header");

        assertThat(browser.text("#findings")).contains("Nothing was recorded", "cut off");
        assertThat(browser.all(".healthy")).isEmpty();
        browser.press("wnjf.");
        assertThat(browser.one("#failure").isDisplayed()).isFalse();
    }
}
