"""A site's pages: finding it, its overview, its bills, and what an analyst decides about it."""

from fastapi import APIRouter

from netbill.console.pages.sites import actions, views

router = APIRouter()
router.include_router(views.router)
router.include_router(actions.router)
