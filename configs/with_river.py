"""An online detector from another library, as a class."""

from river import drift


class PageHinkley:
    online = True  # so each index that it reports is an alarm, and it gets a delay

    def __init__(self, threshold=50.0, delta=0.25):
        self.test = drift.PageHinkley(threshold=threshold, delta=delta)

    def detect(self, x):
        alarms = []
        for index, value in enumerate(x.tolist()):
            self.test.update(value)
            if self.test.drift_detected:
                alarms.append(index)
        return alarms
