package dev.qtrace.viewer.render.html;

import java.util.Objects;
import org.openqa.selenium.Point;
import org.openqa.selenium.Rectangle;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** The timeline's canvas as a user meets it: a place is a row's label and a time in seconds. */
record Plot(Browser browser) {
    double from() {
        return rangeEnd("data-from");
    }

    double to() {
        return rangeEnd("data-to");
    }

    private double rangeEnd(String attribute) {
        return Double.parseDouble(Objects.requireNonNull(browser.one("#range").getDomAttribute(attribute))) / 1e9;
    }

    Actions pointAt(String label, double seconds) {
        browser.scrollTo("#timeline");
        Point offset = offset(label, seconds);
        Rectangle plot = browser.one("#plot").getRect();
        return browser.act().moveToElement(browser.one("#plot"), offset.x - plot.width / 2, offset.y - plot.height / 2);
    }

    void click(String label, double seconds) {
        pointAt(label, seconds).click().perform();
        browser.settle();
    }

    /** The colour painted there, {@code below} pixels under the row's middle. */
    String colourAt(String label, double seconds, int below) {
        Point offset = offset(label, seconds);
        return browser.run("""
                        const copy = new OffscreenCanvas(1, 1).getContext("2d");
                        copy.drawImage(document.getElementById("plot"), -arguments[0], -arguments[1]);
                        return `rgb(${copy.getImageData(0, 0, 1, 1).data.slice(0, 3).join(", ")})`;
                        """, offset.x, offset.y + below).toString();
    }

    String legendColour(String key) {
        return browser.run(
                        "return getComputedStyle(arguments[0]).backgroundColor",
                        browser.one("#legend [data-key=" + key + "] .swatch"))
                .toString();
    }

    private Point offset(String label, double seconds) {
        WebElement name = browser.withText("#labels .label", label);
        browser.run("arguments[0].scrollIntoView({block: 'nearest'})", name);
        browser.settle();
        Rectangle plot = browser.one("#plot").getRect();
        Rectangle row = name.getRect();
        return new Point((int) ((seconds - from()) / (to() - from()) * plot.width), row.y + row.height / 2 - plot.y);
    }
}
