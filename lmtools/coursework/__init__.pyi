from .sheet import AnswerSheet as AnswerSheet
