"""The light and dark looks."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from projects.library import RESOURCES
from solvers.wording import phrase

THEMES = {"system": phrase("Follow the system"), "light": phrase("Light"), "dark": phrase("Dark")}
_LIGHT = {
    "window": "#f3f5f7", "base": "#ffffff", "stripe": "#f5f7f9", "text": "#1c2329", "hint": "#59646e", "line": "#d3d9df", "edge": "#aab3bc", "button": "#fbfcfd",
    "accent": "#0b69a3", "on_accent": "#ffffff", "tint": "#e3f0f9", "notice": "#fdf3d7", "warning": "#7a5200", "error": "#b3261e",
    "good": "#1d6b3f", "good_tint": "#dff2e6",
}  # fmt: skip
_DARK = {
    "window": "#23282e", "base": "#191d21", "stripe": "#20252a", "text": "#e6e9ec", "hint": "#a3adb7", "line": "#3c444d", "edge": "#59636e", "button": "#323941",
    "accent": "#5cb4ea", "on_accent": "#0d1a23", "tint": "#1d3547", "notice": "#453a1a", "warning": "#f0c661", "error": "#ff9c92",
    "good": "#7fd3a0", "good_tint": "#1d3d2b",
}  # fmt: skip
_TYPE_SIZES = {"lead": 1.2, "title": 1.35, "question": 1.65, "figure": 2.2}  # against ordinary text
_STYLE = """
QLabel[role="title"] {{ font-size: {title}pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-weight: 600; color: {accent}; padding-top: 8px; }}
QLabel[role="hint"] {{ color: {hint}; }}
QLabel[role="error"] {{ color: {error}; }}
QLabel[role="notice"] {{ background: {notice}; border-radius: 4px; padding: 6px; }}
QFrame[role="verdict"] {{ background: {tint}; border-radius: 6px; }}
QPushButton[primary="true"] {{ background: {accent}; color: {on_accent}; border: 2px solid {accent}; border-radius: 4px; padding: 4px 14px; font-weight: 600; }}
QPushButton[primary="true"]:focus {{ border-color: {text}; }}
QPushButton[primary="true"]:disabled {{ background: {line}; border-color: {line}; color: {hint}; }}
QPushButton[role="card"] {{ background: {base}; border: 1px solid {line}; border-radius: 8px; }}
QPushButton[role="card"]:hover, QPushButton[role="card"]:focus {{ border: 2px solid {accent}; background: {tint}; }}
QPushButton[role="card"][state="leading"] {{ border: 2px solid {accent}; }}
QPushButton[role="action"] {{ padding: 6px 16px; border-radius: 5px; }}
QPushButton[role="action"][primary="false"] {{ background: {base}; border: 1px solid {edge}; padding: 7px 17px; }}
QPushButton[role="action"][primary="false"]:hover, QPushButton[role="action"][primary="false"]:focus {{ border-color: {accent}; background: {tint}; }}
QPushButton[role="action"][primary="false"]:disabled {{ border-color: {line}; background: {window}; }}
QLabel[role="question"] {{ font-size: {question}pt; font-weight: 600; }}
QLabel[role="lead"] {{ font-size: {lead}pt; font-weight: 600; }}
QLabel[role="figure"] {{ font-size: {figure}pt; font-weight: 600; }}
QLabel[role="strong"] {{ font-weight: 600; }}
QFrame[role="panel"] {{ background: {base}; border: 1px solid {line}; border-radius: 8px; }}
QFrame[role="panel"] QScrollArea, QFrame[role="panel"] QScrollArea > .QWidget, QFrame[role="panel"] QScrollArea > .QWidget > .QWidget {{ background: {base}; }}
QFrame[role="rail"] {{ background: {base}; border-right: 1px solid {line}; }}
QPushButton[role="stop"] {{ background: transparent; border: 1px solid transparent; border-radius: 6px; }}
QPushButton[role="stop"]:hover {{ background: {window}; }}
QPushButton[role="stop"][state="current"] {{ background: {tint}; }}
QPushButton[role="stop"]:focus {{ border-color: {accent}; }}
QLabel[role="disc"] {{ border: 1px solid {edge}; border-radius: 13px; color: {hint}; font-weight: 600; }}
QLabel[role="disc"][state="current"] {{ border-color: {accent}; background: {accent}; color: {on_accent}; }}
QLabel[role="disc"][state="done"] {{ border-color: {good_tint}; background: {good_tint}; color: {good}; }}
QToolButton[role="link"] {{ color: {accent}; border: 1px solid transparent; border-radius: 4px; padding: 4px 6px; }}
QToolButton[role="link"]:disabled {{ color: {edge}; }}
QToolButton[role="link"]:hover, QToolButton[role="link"]:focus {{ border-color: {accent}; }}
QLabel[role="badge"] {{ border-radius: 10px; padding: 4px 10px; font-weight: 600; background: {notice}; color: {warning}; }}
QLabel[role="badge"][state="calibrated"] {{ background: {tint}; color: {accent}; }}
QLabel[role="badge"][state="checked"] {{ background: {good_tint}; color: {good}; }}
QTreeWidget[role="plans"]::item {{ padding: 7px 6px; }}
QTreeWidget[role="plans"]::item:selected {{ background: {tint}; color: {text}; }}
QTreeWidget[role="plans"] QHeaderView::section {{ background: {base}; color: {hint}; border: none; border-bottom: 1px solid {line}; padding: 6px; }}
QToolButton[role="menu"]::menu-indicator {{ image: none; width: 0; }}
QCheckBox::indicator, QAbstractItemView::indicator, QGroupBox::indicator, QMenu::indicator:non-exclusive {{ width: 12px; height: 12px; border: 1px solid {hint}; border-radius: 2px; background: {base}; }}
QCheckBox::indicator:checked, QAbstractItemView::indicator:checked, QGroupBox::indicator:checked, QMenu::indicator:non-exclusive:checked {{ border-color: {accent}; background: {accent}; image: url("{tick}"); }}
QCheckBox::indicator:checked:disabled, QAbstractItemView::indicator:checked:disabled {{ border-color: {edge}; background: {edge}; }}
QRadioButton::indicator {{ width: 12px; height: 12px; border: 1px solid {hint}; border-radius: 7px; background: {base}; }}
QRadioButton::indicator:checked {{ width: 6px; height: 6px; border: 4px solid {accent}; }}
QLineEdit {{ border: 1px solid {edge}; border-radius: 3px; padding: 1px 2px; background: {base}; }}
QLineEdit:focus {{ border-color: {accent}; }}
QLineEdit:disabled {{ border-color: {line}; background: {window}; }}
QAbstractSpinBox QLineEdit {{ border: none; padding: 0; }}
QProgressBar[role="slim"] {{ border: none; border-radius: 4px; background: {line}; }}
QProgressBar[role="slim"]::chunk {{ border-radius: 4px; background: {accent}; }}
QTabBar::tab {{ padding: 5px 9px; border: none; border-bottom: 2px solid transparent; color: {hint}; }}
QTabBar::tab:hover {{ color: {text}; }}
QTabBar::tab:selected {{ border-bottom-color: {accent}; color: {text}; }}
QTabBar::tab:selected:focus {{ background: {tint}; }}
QTreeWidget {{ border: none; }}
QTreeWidget::item {{ padding: 2px 0; }}
"""
_colours = dict(_LIGHT)


def colour(name: str) -> str:
    return _colours[name]


def is_dark() -> bool:
    return _colours["base"] == _DARK["base"]


def apply_theme(choice: str) -> None:
    """For the windows made from now on."""
    system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _colours.update(_DARK if choice == "dark" or (choice == "system" and system_dark) else _LIGHT)
    role = QPalette.ColorRole
    palette = QPalette(QColor(colour("button")), QColor(colour("window")))
    for name, roles in {
        "base": (role.Base, role.ToolTipBase),
        "stripe": (role.AlternateBase,),
        "text": (role.Text, role.WindowText, role.ButtonText, role.ToolTipText),
        "hint": (role.PlaceholderText,),
        "accent": (role.Highlight, role.Link, role.Accent),
        "on_accent": (role.HighlightedText,),
    }.items():
        for each in roles:
            palette.setColor(each, QColor(colour(name)))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#8a939c"))
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)


def style_sheet() -> str:
    """It goes on the main window, whose dialogs inherit it. On the application it would restyle a widget each time
    that anything above it gains a parent, and restyle all of a window that is about to be replaced."""
    tick = (RESOURCES / "icons" / ("tick-dark.png" if is_dark() else "tick-light.png")).as_posix()
    sizes = {name: round(QApplication.font().pointSizeF() * times, 1) for name, times in _TYPE_SIZES.items()}
    return _STYLE.format(tick=tick, **sizes, **_colours)
