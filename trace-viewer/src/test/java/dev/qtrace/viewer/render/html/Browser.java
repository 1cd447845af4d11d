package dev.qtrace.viewer.render.html;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.logging.LoggingPreferences;

/** Headless Chromium. Both programs are named to Selenium, so that it never looks for a download. */
final class Browser implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    /** Selenium warns when it has no DevTools bindings for this Chromium, which these tests do not use. */
    private static final Logger SELENIUM_LOG = Logger.getLogger("org.openqa.selenium");

    private final ChromeDriver driver;

    private Browser(ChromeDriver driver) {
        this.driver = driver;
    }

    static Browser start() {
        Optional<File> chromium = find("qtrace.chromium", "chromium", "chromium-browser", "google-chrome");
        Optional<File> chromedriver = find("qtrace.chromedriver", "chromedriver");
        if (chromium.isEmpty() || chromedriver.isEmpty()) {
            lack("The page's tests need chromium and chromedriver on PATH, or their paths in"
                    + " -Dqtrace.chromium and -Dqtrace.chromedriver.");
        }
        SELENIUM_LOG.setLevel(Level.SEVERE);
        ChromeOptions options = new ChromeOptions()
                .setBinary(chromium.orElseThrow())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-smooth-scrolling",
                        "--disable-dev-shm-usage",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync");
        if ("root".equals(System.getProperty("user.name"))) {
            options.addArguments("--no-sandbox");
        }
        LoggingPreferences logging = new LoggingPreferences();
        logging.enable(LogType.BROWSER, Level.WARNING);
        options.setCapability(ChromeOptions.LOGGING_PREFS, logging);
        ChromeDriverService service = new ChromeDriverService.Builder()
                .usingDriverExecutable(chromedriver.orElseThrow())
                .withTimeout(PATIENCE)
                .build();
        return new Browser(new ChromeDriver(service, options));
    }

    /** Skips the test for want of a browser, or fails it if {@code qtrace.requireBrowser} is set. */
    static void lack(String message) {
        if (Boolean.getBoolean("qtrace.requireBrowser")) {
            throw new AssertionError(message);
        }
        System.err.println("Skipped: " + message);
        abort(message);
    }

    static Optional<File> find(String property, String... names) {
        Stream<Path> onPath = Stream.of(
                        Objects.toString(System.getenv("PATH"), "").split(File.pathSeparator, -1))
                .flatMap(folder -> Stream.of(names).map(name -> Path.of(folder, name)));
        String given = System.getProperty(property);
        return (given == null ? onPath : Stream.of(Path.of(given)))
                .filter(path -> Files.isRegularFile(path) && Files.isExecutable(path))
                .map(Path::toFile)
                .findFirst();
    }

    void open(Path page) {
        open(page, "");
    }

    /** In a laptop's window. */
    void open(Path page, String fragment) {
        open(page.toUri() + fragment, 1366, "light");
    }

    void open(String address, int width, String colourScheme) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", 768, "deviceScaleFactor", 1, "mobile", false));
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", colourScheme))));
        driver.executeCdpCommand("Emulation.setTimezoneOverride", Map.of("timezoneId", "Asia/Kolkata"));
        driver.get("about:blank");
        driver.get(address);
        awaitPage();
    }

    void reload() {
        driver.navigate().refresh();
        awaitPage();
    }

    void back() {
        driver.navigate().back();
        settle();
    }

    /** Waits until the address has the text, and returns it. */
    String awaitAddress(String text) {
        until(() -> run("return location.hash").toString().contains(text));
        return run("return location.href").toString();
    }

    /** Whether all of an element is in the window, and not scrolled out of whatever holds it. */
    boolean isInView(WebElement element) {
        return (Boolean) driver.executeAsyncScript(
                "new IntersectionObserver(([seen]) => arguments[1](seen.intersectionRatio > 0.98)).observe(arguments[0])",
                element);
    }

    void scrollTo(String selector) {
        run("arguments[0].scrollIntoView({block: 'nearest'})", one(selector));
    }

    void until(Callable<Boolean> state) {
        await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .until(state);
    }

    private void awaitPage() {
        until(() -> !all("body[data-state]").isEmpty());
        settle();
    }

    /** Waits until what was done has been painted. */
    void settle() {
        driver.executeAsyncScript("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
    }

    WebElement one(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    List<WebElement> all(String selector) {
        return driver.findElements(By.cssSelector(selector));
    }

    /** As shown, on one line. */
    String text(String selector) {
        return oneLine(one(selector).getText());
    }

    List<String> texts(String selector) {
        List<?> texts =
                (List<?>) run("return [...document.querySelectorAll(arguments[0])].map(e => e.innerText)", selector);
        return texts.stream().map(text -> oneLine(text.toString())).toList();
    }

    WebElement withText(String selector, String text) {
        List<String> texts = texts(selector);
        for (int index = 0; index < texts.size(); index++) {
            if (texts.get(index).contains(text)) {
                return all(selector).get(index);
            }
        }
        throw new AssertionError("No " + selector + " has \"" + text + "\" among " + texts);
    }

    private static String oneLine(String text) {
        return text.replaceAll("\\s+", " ").strip();
    }

    Actions act() {
        return new Actions(driver, Duration.ZERO);
    }

    void press(CharSequence keys) {
        act().sendKeys(keys).perform();
        settle();
    }

    Object run(String script, Object... arguments) {
        return Objects.requireNonNullElse(driver.executeScript(script, arguments), "");
    }

    /** The errors and warnings since the last call. */
    List<String> console() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
