from workbench.corpus.records import Place


def go(user, sentence, token):
    user.workspace.navigation.go_to(Place(sentence, token))
    user.wait()


def click_row(user, view, number):
    user.click(view, view.rows[number].area.center().toPoint())
    user.wait()


def click_tab(user, tabs, number):
    user.click(tabs, tabs.tabRect(number).center())
    user.wait()


def gold(user, sentence):
    return user.workspace.read([sentence])[0].gold
