"""A chip's life: its states, and what leads from one to the next."""

from enum import Enum, auto


class State(Enum):
    STARTING = auto()
    ABSENT = auto()  # it has never answered
    ONLINE = auto()
    FALTERING = auto()  # it has just failed, and still counts as online
    OFFLINE = auto()
    LEAVING = auto()  # it is due a last frame
    LAST_TRY = auto()  # likewise, but must be attached first
    GONE = auto()


class Event(Enum):
    ATTACHED = auto()
    FAILED = auto()
    GAVE_UP = auto()  # it has failed for too long to keep that quiet
    DISMISSED = auto()  # by a reload, or because the bridge stops
    RELEASED = auto()


S, E = State, Event

# In a state that is not listed for it, an event changes nothing.
TRANSITIONS = {
    E.ATTACHED: dict.fromkeys((S.STARTING, S.ABSENT, S.FALTERING, S.OFFLINE), S.ONLINE)
    | {S.LAST_TRY: S.LEAVING},
    E.FAILED: {S.ONLINE: S.FALTERING, S.LEAVING: S.LAST_TRY},
    E.GAVE_UP: {S.STARTING: S.ABSENT, S.ONLINE: S.OFFLINE, S.FALTERING: S.OFFLINE},
    E.DISMISSED: dict.fromkeys((S.STARTING, S.ABSENT, S.FALTERING, S.OFFLINE), S.LAST_TRY)
    | {S.ONLINE: S.LEAVING},
    E.RELEASED: dict.fromkeys((S.LEAVING, S.LAST_TRY), S.GONE),
}
NEW = (S.STARTING, S.ABSENT)
AVAILABLE = (S.ONLINE, S.FALTERING)
ATTACHED = (S.ONLINE, S.LEAVING)
DISMISSED = (S.LEAVING, S.LAST_TRY)
